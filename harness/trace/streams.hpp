// How the rows of each stream become columns, and back. A chunk's first column is its key: the
// state before its first row, so that any chunk can be read alone.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string>
#include <vector>

#include "harness/checks/judge.hpp"
#include "harness/trace/chunk_file.hpp"
#include "harness/trace/queue_replay.hpp"
#include "harness/trace/series.hpp"

namespace stepbench::harness {

// A sample, whose three values are equal, or the summary of the bucket that starts at `time`.
struct SeriesRow {
  Cycles time;
  std::int32_t low;
  std::int32_t high;
  std::int32_t last;
  std::uint8_t id;
};

// Between two points, the tool moved in a straight line at a steady speed.
struct PathPoint {
  Cycles time;
  std::array<std::int32_t, 3> tool_um;
  std::int32_t extruder_steps;
  bool jump;  // homing gave the tool new coordinates: it did not move here from the point before
};

// What all the encoders share. `write()` does nothing without rows.
template <std::size_t column_count>
class Encoder {
 public:
  static constexpr std::size_t columns = column_count;

  Encoder(ChunkWriter& file, Stream stream) : file_(&file), stream_(stream) {}

  // Small enough to decode within a fraction of a frame.
  bool full() const { return rows_ >= 16'384; }
  void write() {
    if (rows_ > 0) file_->write(stream_, span_, columns_);
    rows_ = 0;
    span_ = {};
  }

 protected:
  // True for the first row of a chunk.
  bool begin_row(Cycles time) {
    span_.cover(time);
    return rows_++ == 0;
  }

  std::array<ColumnWriter, column_count> columns_;
  TimeSpan span_;

 private:
  ChunkWriter* file_;
  Stream stream_;
  std::size_t rows_ = 0;
};

// Pulses alternate between a width and a gap, so an interval is stored as its difference from the
// one before the last.
class Rhythm {
 public:
  std::uint64_t encode(Cycles time) {
    const std::uint64_t surprise = time - last_ - older_;
    decode(surprise);
    return surprise;
  }
  Cycles decode(std::uint64_t surprise) {
    const Cycles interval = older_ + surprise;
    older_ = newer_;
    newer_ = interval;
    return last_ += interval;
  }

 private:
  Cycles last_ = 0;
  Cycles older_ = 0;
  Cycles newer_ = 0;
};

class SeriesEncoder : public Encoder<6> {
 public:
  // Times are multiples of 2^`shift`.
  SeriesEncoder(ChunkWriter& file, Stream stream, int shift)
      : Encoder(file, stream), shift_(shift) {}
  void add(const SeriesRow& row);

 private:
  int shift_;
  Cycles tick_ = 0;
  std::array<std::int32_t, series::count> values_{};
  std::bitset<series::count> seen_;
};

class PinEncoder : public Encoder<3> {
 public:
  explicit PinEncoder(ChunkWriter& file) : Encoder(file, Stream::pins) {}
  // `steps` are the motors' positions before this change.
  void add(const MotorPins& pins, const Steps& steps);

 private:
  Rhythm rhythm_;
  MotorPins last_{};
  bool any_ = false;
};

class InterruptEncoder : public Encoder<3> {
 public:
  explicit InterruptEncoder(ChunkWriter& file) : Encoder(file, Stream::interrupts) {}
  void add(const InterruptSpan& span);

 private:
  std::array<Rhythm, series::max_exceptions> rhythms_;
};

class QueueEncoder : public Encoder<4> {
 public:
  explicit QueueEncoder(ChunkWriter& file) : Encoder(file, Stream::queue) {}
  // `before` has not yet seen the word.
  void add(const ProbeWord& word, const QueueReplay& before);

 private:
  Cycles time_ = 0;
};

class PathEncoder : public Encoder<2> {
 public:
  explicit PathEncoder(ChunkWriter& file) : Encoder(file, Stream::path) {}
  void add(const PathPoint& point);

 private:
  PathPoint last_{};
};

// A decoded chunk: only the members of its stream are filled.
struct Rows {
  std::vector<SeriesRow> key;  // the levels before `series`
  std::vector<SeriesRow> series;

  Steps steps{};                // before `pins`
  std::vector<MotorPins> pins;  // after the first chunk, the first row repeats the levels
  std::vector<InterruptSpan> interrupts;

  QueueReplay queue;  // before `probes`
  std::vector<ProbeWord> probes;

  std::vector<PathPoint> path;

  std::size_t memory_bytes() const;
};

// Throws DamagedChunk.
Rows decode_chunk(ChunkReader& file, const ChunkPlace& place);

inline void count_steps(const MotorPins& pins, Steps& steps) {
  for (unsigned left = pins.stepped & 0x1FU; left != 0; left &= left - 1) {
    const int motor = std::countr_zero(left);
    steps[motor] += (pins.negative >> motor & 1) != 0 ? -1 : 1;
  }
}

// Calls `set(series, level)` for each pin that differs; for every pin if there is no `before`.
template <class Set>
void for_each_pin_change(const MotorPins* before, const MotorPins& now, const Set& set) {
  const auto each = [&](SeriesId first, std::uint8_t MotorPins::*mask) {
    const unsigned changed = before != nullptr ? before->*mask ^ now.*mask : 0x1FU;
    for (unsigned left = changed & 0x1FU; left != 0; left &= left - 1) {
      const int motor = std::countr_zero(left);
      set(first + motor, now.*mask >> motor & 1);
    }
  };
  each(series::step, &MotorPins::step);
  each(series::dir, &MotorPins::dir);
  each(series::enabled, &MotorPins::enabled);
}

}  // namespace stepbench::harness
