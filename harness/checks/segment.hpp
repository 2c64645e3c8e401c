// A piece of the programmed path that is straight in steps, and distances from it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>

#include "harness/base/time.hpp"
#include "harness/job/move.hpp"

namespace stepbench::harness::checks {

inline constexpr double any_speed = std::numeric_limits<double>::infinity();

struct Segment {
  std::shared_ptr<const Move> move;
  std::uint64_t move_number = 0;  // from 1
  std::uint32_t line = 0;
  Steps start{};
  Steps end{};
  double start_share = 0;  // of the move
  double end_share = 1;

  std::size_t fastest = 0;  // the motor with the most steps; each of them is a stride
  std::int64_t strides = 0;
  double stride_mm = 0;
  // Of the pieces and moves beside it that make no step. A firmware may count them as part of it.
  double stepless_mm = 0;

  double corner_mm_s = any_speed;  // the highest speed at its start
  Cycles wait_before = 0;          // programmed; `never` for a wait of any length

  bool ends_move() const { return end_share >= 1; }
  // One piece of an arc or of a cut line, which another firmware may cut at other places.
  bool curved() const { return start_share > 0 || end_share < 1 || move->arc; }
  // How many strides further along the segment a position is than its fastest motor says.
  double lead_of(const Steps& position) const;
  // No stride takes longer, even from rest to rest.
  Cycles slowest_stride() const;
  // Whether single-precision arithmetic could round the move's end to another step.
  bool end_in_doubt() const;
};

// In steps, over all motors but the extruder.
double path_distance(const Steps& from, const Steps& to);

// Where a position is, seen from a segment. All in steps.
struct Bearing {
  double off_path = 0;     // from the programmed line or arc, not from its chord
  double curve_error = 0;  // what cutting the move into straight pieces may add to that
  double off_share = 0;    // of the extruder, beyond what one step along the path explains
};

Bearing bearing_of(const Steps& position, const Segment& segment);
double curve_error_steps(const Segment& segment);
// From any part of a move that is only a few steps across.
double distance_to_small(const Move& move, const Steps& position);

}  // namespace stepbench::harness::checks
