// Stores samples, and sums every series up at each zoom level.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "harness/trace/streams.hpp"

namespace stepbench::harness {

class SeriesWriter {
 public:
  explicit SeriesWriter(ChunkWriter& file);

  // A level that has not changed is left out.
  void record(SeriesId id, Cycles time, std::int32_t value);
  bool holds(SeriesId level) const { return held_[level].has_value(); }
  // For a series whose detail is in a stream of its own.
  void summarise(SeriesId id, Cycles time, std::int32_t value) {
    merge(0, {time, value, value, value, static_cast<std::uint8_t>(id)});
  }
  // Buckets that are still open are written as they stand; their rest follows as another row.
  void write();

 private:
  struct Level {
    SeriesEncoder encoder;
    std::array<SeriesRow, series::count> open;  // time is `never` where there is no bucket
  };

  void merge(std::size_t level, const SeriesRow& row) {
    SeriesRow& bucket = levels_[level].open[row.id];
    const int shift = bucket_shift(level);
    if (bucket.time != row.time >> shift << shift) return begin_bucket(level, row);
    bucket.low = std::min(bucket.low, row.low);
    bucket.high = std::max(bucket.high, row.high);
    bucket.last = row.last;
  }
  void begin_bucket(std::size_t level, const SeriesRow& row);
  void close(std::size_t level, SeriesRow& bucket);
  void write(std::size_t level);

  SeriesEncoder samples_;
  std::vector<Level> levels_;
  std::array<std::optional<std::int32_t>, series::first_event> held_;
};

}  // namespace stepbench::harness
