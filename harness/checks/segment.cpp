#include "harness/checks/segment.hpp"

#include <algorithm>
#include <cmath>

namespace stepbench::harness::checks {
namespace {

using Point = PerMotor<double>;

Point point_of(const Steps& steps) {
  Point point{};
  std::ranges::copy(steps, point.begin());
  return point;
}

Point between(const Point& from, const Point& to, double share) {
  Point point{};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    point[motor] = from[motor] + (to[motor] - from[motor]) * share;
  }
  return point;
}

// The dot product of the ways from `origin` to two points, without the extruder.
double path_dot(const Point& origin, const Point& first, const Point& second) {
  double sum = 0;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (motor != motor_e) sum += (first[motor] - origin[motor]) * (second[motor] - origin[motor]);
  }
  return sum;
}

double apart(const Point& from, const Point& to) { return std::sqrt(path_dot(from, to, to)); }

// Of the way from `from` to `to`, at which that line is nearest to the point.
double nearest_share(const Point& from, const Point& to, const Point& point) {
  const double squared = path_dot(from, to, to);
  return squared > 0 ? path_dot(from, to, point) / squared : 0;
}

Point on_curve(const Move& move, double share) {
  return move.settings->exact_steps_at(move.point_at(share));
}

// Slides along tangents from the chord's nearest point, and not far beyond the segment.
double distance_to_curve(const Segment& segment, const Point& point, double chord_share) {
  const Move& move = *segment.move;
  const double span = segment.end_share - segment.start_share;
  const double least = std::max(0.0, segment.start_share - span / 4);
  const double most = std::min(1.0, segment.end_share + span / 4);
  double share = segment.start_share + span * chord_share;
  for (int round = 0; round < 2; ++round) {
    const double before = std::max(least, share - span / 16);
    const double after = std::min(most, share + span / 16);
    const double along = nearest_share(on_curve(move, before), on_curve(move, after), point);
    share = std::clamp(std::lerp(before, after, along), least, most);
  }
  return apart(on_curve(move, share), point);
}

}  // namespace

double Segment::lead_of(const Steps& position) const {
  if (fastest == motor_e) return 0;
  const double share = nearest_share(point_of(start), point_of(end), point_of(position));
  const std::int64_t gone = position[fastest] - start[fastest];
  return share * static_cast<double>(strides) -
         static_cast<double>(end[fastest] < start[fastest] ? -gone : gone);
}

Cycles Segment::slowest_stride() const {
  const double length_mm = stride_mm + stepless_mm;
  return from_seconds(length_mm / move->speed_mm_s +
                      2 * std::sqrt(length_mm / move->acceleration_mm_s2));
}

bool Segment::end_in_doubt() const {
  const Point exact = move->settings->exact_steps_at(move->end);
  return std::ranges::any_of(exact, [](double steps) {
    return std::abs(steps - std::floor(steps) - 0.5) < 0.02 + 2e-7 * std::abs(steps);
  });
}

double path_distance(const Steps& from, const Steps& to) {
  return apart(point_of(from), point_of(to));
}

double curve_error_steps(const Segment& segment) {
  if (!segment.curved()) return 0;
  const Move& move = *segment.move;
  const Point middle = on_curve(move, (segment.start_share + segment.end_share) / 2);
  const Point chord =
      between(on_curve(move, segment.start_share), on_curve(move, segment.end_share), 0.5);
  double error = apart(middle, chord);
  if (!move.arc) return error;
  // The configured error, along whichever axis of the plane that is the most steps.
  for (const std::size_t axis : {move.arc->first, move.arc->second}) {
    Position aside = move.start;
    aside[axis] += move.settings->geometry.max_arc_error_mm;
    error = std::max(error, apart(on_curve(move, 0), move.settings->exact_steps_at(aside)));
  }
  return error;
}

double distance_to_small(const Move& move, const Steps& position) {
  constexpr int points = 64;
  double least = std::numeric_limits<double>::infinity();
  for (int point = 0; point <= points; ++point) {
    least = std::min(least, apart(on_curve(move, 1.0 * point / points), point_of(position)));
  }
  return least;
}

Bearing bearing_of(const Steps& position, const Segment& segment) {
  const Point point = point_of(position);
  const Point start = point_of(segment.start);
  const Point end = point_of(segment.end);
  const double share = std::clamp(nearest_share(start, end, point), 0.0, 1.0);
  const Point nearest = between(start, end, share);

  Bearing bearing;
  bearing.curve_error = curve_error_steps(segment);
  bearing.off_path =
      segment.curved() ? distance_to_curve(segment, point, share) : apart(nearest, point);

  const double length = apart(start, end);
  // Each motor of the path may be a step ahead or behind, and all at once.
  double steps = 0;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (motor != motor_e) steps += std::abs(end[motor] - start[motor]);
  }
  const double doubt = length > 0 ? std::max(steps / length, apart(nearest, point)) / length : 1;
  const double early = std::lerp(start[motor_e], end[motor_e], std::max(0.0, share - doubt));
  const double late = std::lerp(start[motor_e], end[motor_e], std::min(1.0, share + doubt));
  const auto [low, high] = std::minmax(early, late);
  bearing.off_share = point[motor_e] - std::clamp(point[motor_e], low, high);
  return bearing;
}

}  // namespace stepbench::harness::checks
