// When the pins moved, and for which line.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <iterator>
#include <optional>

#include "harness/checks/findings.hpp"

namespace stepbench::harness::checks {

class Timeline {
 public:
  void on_step(Cycles time) {
    if (last_step_ != never) moving_ += time - last_step_ - std::min(time - last_step_, wait_);
    last_step_ = time;
    wait_ = 0;
  }
  // 0 before the first.
  Cycles last_step() const { return last_step_ != never ? last_step_ : 0; }
  // Up to this much of the time before the next step is not motion.
  void leave_out(Cycles wait) { wait_ = std::max(wait_, wait); }
  // From the first step to the last; empty before the first.
  std::optional<double> motion_s() const {
    return last_step_ != never ? std::optional(to_seconds(moving_)) : std::nullopt;
  }

  // Returns whether the line is another than the last.
  bool on_line(Moment moment) {
    if (!lines_.empty() && lines_.back().line == moment.line) return false;
    if (lines_.size() == lines_kept) lines_.pop_front();
    lines_.push_back(moment);
    return true;
  }
  std::optional<std::uint32_t> line_at(Cycles time) const {
    const auto after = std::ranges::upper_bound(lines_, time, {}, &Moment::time);
    if (after == lines_.begin() || std::prev(after)->line == 0) return std::nullopt;
    return std::prev(after)->line;
  }

 private:
  static constexpr std::size_t lines_kept = 4096;

  Cycles last_step_ = never;
  Cycles wait_ = 0;
  Cycles moving_ = 0;
  std::deque<Moment> lines_;
};

}  // namespace stepbench::harness::checks
