// Finds the period of something that nearly always recurs at one interval.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "sim/lpc1769/clock.hpp"

namespace stepbench::sim {

// Boyer and Moore's majority vote: the candidate has come up at least as often as its lead.
class PeriodFinder {
 public:
  void note(Cycles time) {
    const Cycles interval = time - std::exchange(last_, time);
    if (lead_ == 0) candidate_ = interval;
    lead_ += interval == candidate_ ? 1 : -1;
    ++count_;
  }

  std::optional<Cycles> period() const {
    return count_ >= 4 && lead_ * 4 >= count_ * 3 ? std::optional(candidate_) : std::nullopt;
  }

 private:
  Cycles last_ = 0;
  Cycles candidate_ = 0;
  std::int64_t lead_ = 0;
  std::int64_t count_ = 0;
};

}  // namespace stepbench::sim
