// Reads a trace, finished or still growing. Chunks are decoded when first needed and kept in a
// bounded cache, so that a question costs in proportion to its answer and not to the run.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/trace/streams.hpp"
#include "harness/trace/trace_info.hpp"

namespace stepbench::harness {

class ChunkIndex;

// What a series did within one column of a plot.
struct Cell {
  std::int32_t low = 0;
  std::int32_t high = 0;
  std::int32_t last = 0;
  bool known = false;  // a level has a value here; an event happened here
};

// A cell for each column of each series; no cells for a series with nothing to show.
using Plot = std::array<std::vector<Cell>, series::count>;

struct Sample {
  Cycles time;
  std::int32_t value;
};

struct Moment {
  std::array<std::optional<std::int32_t>, series::first_event> levels;
  std::optional<Steps> position_steps;  // from the start, or from the last homing
};

// Only the constructor throws. What is damaged reads as empty, and problem() says so.
class Trace {
 public:
  // Throws InputError for what is not a trace, or is of a later version.
  explicit Trace(const std::filesystem::path& file_or_run_folder);
  ~Trace();

  // Takes in what has been written since. False if there was nothing.
  bool refresh();

  const TraceInfo& info() const { return info_; }
  const std::string& job_text() const { return job_text_; }
  const std::vector<PathPoint>& path() const { return path_; }
  Cycles end() const { return end_; }
  // False while the run lasts, and if it was cut short.
  bool complete() const { return complete_; }
  const std::string& problem() const;

  // The extremes of a series over the whole run; not `known` if the run has none of it.
  const Cell& range(SeriesId id) const { return ranges_[id]; }
  bool has(SeriesId id) const { return ranges_[id].known; }

  // All series from `from`, in columns of `width` cycles, at the zoom level that fits. No extreme
  // is lost at any level, though a summary may place it up to two columns wide.
  Plot plot(double from, double width, std::size_t columns) const;
  Moment at(Cycles time) const;

  // In the rest, both ends of the window count.
  // For series other than pins and interrupts. A level begins with its value at `from`.
  std::vector<Sample> samples(SeriesId id, Cycles from, Cycles to) const;
  // Begins with the last change before `from`.
  void for_each_pins(Cycles from, Cycles to,
                     const std::function<void(const MotorPins&)>& visit) const;
  // Those that overlap the window. Empty if there are more than `limit`.
  std::optional<std::vector<InterruptSpan>> interrupts(Cycles from, Cycles to,
                                                       std::size_t limit) const;
  std::optional<std::vector<QueueRecord>> actions(Cycles from, Cycles to, std::size_t limit) const;
  QueueReplay queue_at(Cycles time) const;

 private:
  void take(const ChunkPlace& place);

  std::unique_ptr<ChunkIndex> index_;
  TraceInfo info_;
  std::string job_text_;
  std::vector<PathPoint> path_;
  std::array<Cell, series::count> ranges_;
  Cycles end_ = 0;
  bool described_ = false;
  bool complete_ = false;
};

}  // namespace stepbench::harness
