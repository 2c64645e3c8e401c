#include "harness/job/move.hpp"

#include <algorithm>
#include <cmath>

namespace stepbench::harness {
namespace {

// Lowers a speed or an acceleration along the path until its share `ratio` is within `limit`.
void keep_within(double& along_path, double ratio, double limit) {
  if (limit > 0 && along_path * ratio > limit) along_path = limit / ratio;
}

}  // namespace

Position Move::point_at(double share) const {
  if (share <= 0) return start;
  if (share >= 1) return end;
  Position point{};
  for (std::size_t axis = 0; axis < motor_count; ++axis) {
    point[axis] = start[axis] + (end[axis] - start[axis]) * share;
  }
  if (arc) {
    const double radius = std::lerp(arc->start_radius_mm, arc->end_radius_mm, share);
    const double angle = arc->start_angle + arc->sweep * share;
    point[arc->first] = arc->centre_first + radius * std::cos(angle);
    point[arc->second] = arc->centre_second + radius * std::sin(angle);
  }
  return point;
}

Piece piece_of(const Move& move, std::uint32_t index) {
  const MotionLimits& limits = move.settings->limits;
  const double count = move.pieces;
  Piece piece{.start = move.point_at(index / count),
              .end = move.point_at((index + 1) / count),
              .length_mm = move.length_mm / count,
              .speed_mm_s = move.feed_mm_s,
              .acceleration_mm_s2 = limits.acceleration_mm_s2};
  if (!move.solo) {
    std::array<double, 3>& direction = piece.direction;
    double squared = 0;
    for (std::size_t axis = 0; axis < direction.size(); ++axis) {
      direction[axis] = piece.end[axis] - piece.start[axis];
      squared += direction[axis] * direction[axis];
    }
    if (squared > 0) piece.length_mm = std::sqrt(squared);
    keep_within(piece.speed_mm_s, 1, limits.max_speed_mm_s);
    for (std::size_t axis = 0; axis < direction.size(); ++axis) {
      direction[axis] /= piece.length_mm;
      keep_within(piece.speed_mm_s, std::abs(direction[axis]), limits.axis_speed_mm_s[axis]);
    }
  }
  const PerMotor<double> from = move.settings->kinematics.to_actuators(piece.start);
  const PerMotor<double> to = move.settings->kinematics.to_actuators(piece.end);
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const double ratio = std::abs(to[motor] - from[motor]) / piece.length_mm;
    keep_within(piece.speed_mm_s, ratio, limits.motor_speed_mm_s[motor]);
    keep_within(piece.acceleration_mm_s2, ratio, limits.motor_acceleration_mm_s2[motor]);
  }
  return piece;
}

double corner_speed_mm_s(const Piece& before, const Piece& after, const MotionLimits& limits) {
  constexpr std::array<double, 3> no_direction{};
  constexpr double straight = 1 - 1e-9;
  if (before.direction == no_direction || after.direction == no_direction) return 0;
  const double slower = std::min(before.speed_mm_s, after.speed_mm_s);
  double cosine = 0;
  for (std::size_t axis = 0; axis < no_direction.size(); ++axis) {
    cosine += before.direction[axis] * after.direction[axis];
  }
  if (cosine > straight) return slower;

  const bool z_alone = after.direction[motor_x] == 0 && after.direction[motor_y] == 0;
  const double deviation_mm = z_alone && limits.z_junction_deviation_mm
                                  ? *limits.z_junction_deviation_mm
                                  : limits.junction_deviation_mm;
  // The speed on a circle that touches both pieces and passes the corner at that distance.
  const double half_sine = std::sqrt(std::max(0.0, (1 + cosine) / 2));
  const double radius_mm = deviation_mm * half_sine / (1 - half_sine);
  const double speed = std::sqrt(after.acceleration_mm_s2 * radius_mm);
  return std::min(slower, std::max(speed, limits.minimum_planner_speed_mm_s));
}

}  // namespace stepbench::harness
