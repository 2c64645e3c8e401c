// One programmed line or arc, and the straight pieces that a planner makes of it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "harness/job/kinematics.hpp"

namespace stepbench::harness {

// The radius blends from start to end; all other coordinates change in step with the angle.
struct Arc {
  std::size_t first = motor_x;  // the plane's axes: angles run from the first toward the second
  std::size_t second = motor_y;
  double centre_first = 0;
  double centre_second = 0;
  double start_radius_mm = 0;
  double end_radius_mm = 0;
  double start_angle = 0;
  double sweep = 0;  // radians; negative is clockwise; may be several turns
};

struct Move {
  Position start{};
  Position end{};  // end[motor_e] - start[motor_e] is the extruder's share
  std::optional<Arc> arc;
  Steps start_steps{};
  Steps end_steps{};

  double length_mm = 0;  // of the XYZ path; for a solo move, of A and E
  bool solo = false;     // no XYZ: it starts and ends at rest
  bool rapid = false;
  bool exact_stop = false;  // G61: it ends at rest
  double feed_mm_s = 0;     // as programmed, with M220
  // Within the axis, motor and extruder limits; of several pieces, the highest.
  double speed_mm_s = 0;
  double acceleration_mm_s2 = 0;
  std::uint32_t pieces = 1;  // an arc's chords, or the cuts of a delta's line
  // The laser's share of its range at full speed, 0 to 1: duty = min + (max - min) x this.
  // 0 is dark, whatever the minimum.
  double laser_power = 0;
  std::shared_ptr<const MotionSettings> settings;

  // On the programmed path; `share` runs from 0 to 1.
  Position point_at(double share) const;
};

struct Piece {
  Position start{};
  Position end{};
  double length_mm = 0;
  std::array<double, 3> direction{};  // a unit vector; 0 for a solo move
  double speed_mm_s = 0;
  double acceleration_mm_s2 = 0;
};

// `index` is below move.pieces.
Piece piece_of(const Move& move, std::uint32_t index);

// The highest speed at the corner between two pieces, by junction deviation.
double corner_speed_mm_s(const Piece& before, const Piece& after, const MotionLimits& limits);

}  // namespace stepbench::harness
