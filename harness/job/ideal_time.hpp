// How long a planner with unlimited look-ahead takes over a stream of pieces.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "harness/job/move.hpp"

namespace stepbench::harness {

class IdealTime {
 public:
  void add(const Piece& piece, const MotionLimits& limits);
  // The motion comes to rest after the last piece.
  void stop();
  // Complete only after stop().
  double seconds() const { return seconds_; }

 private:
  // Speeds are squared, which makes them linear in distance.
  struct Stretch {
    double length_mm;
    double acceleration_mm_s2;
    double cruise;
    double corner;  // at its start
    double entry;   // the most from which all later corners, and a stop at the end, can be made
  };

  std::size_t plan_backward();
  void settle(std::size_t count);

  std::vector<Stretch> open_;
  std::size_t settle_at_ = 1024;
  std::optional<Piece> last_;
  double speed_squared_ = 0;  // at the start of open_
  double seconds_ = 0;
};

}  // namespace stepbench::harness
