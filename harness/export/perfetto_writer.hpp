// A run as a timeline for ui.perfetto.dev, in the JSON form of the Trace Event Format.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/export/exports.hpp"
#include "harness/report/output_file.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

// Interrupts are nested slices, the job's lines are slices, violations are marks, and all else is
// a counter.
class PerfettoWriter {
 public:
  // A browser cannot open much more.
  static constexpr std::uint64_t max_events = 2'000'000;

  PerfettoWriter(const std::filesystem::path& path, TimeWindow window,
                 std::uint64_t room = max_events);

  void on_interrupts(std::span<const InterruptSpan> spans);
  void on_line(Cycles time, std::uint32_t line);
  // Returns the number that on_count() takes.
  std::size_t add_counter(std::string_view name);
  void on_count(std::size_t counter, Cycles time, double value);

  // Where the file was cut off for want of room; `never` if it is whole.
  Cycles cut_at() const { return cut_at_; }
  // Throws RunError if the file could not be written.
  void finish(Cycles end, std::span<const Violation> violations);

 private:
  enum class Track { interrupts = 1, job, violations };

  struct Counter {
    std::string name;
    double value = 0;
    bool shown = false;  // it has a value inside the window
  };

  bool has_room(Cycles time);
  void write_slice(Track track, std::string_view name, Cycles start, Cycles end);
  void write_count(Counter& counter, Cycles time);

  OutputFile file_;
  TimeWindow window_;
  std::vector<Counter> counters_;
  std::uint32_t line_ = 0;
  Cycles line_start_ = 0;
  std::uint64_t room_;  // for more events
  Cycles cut_at_ = never;
};

}  // namespace stepbench::harness
