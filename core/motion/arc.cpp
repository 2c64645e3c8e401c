#include "core/motion/arc.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stepbench::core::motion {
namespace {

constexpr double same_point_mm = 1e-5;

double norm(double first, double second) { return std::sqrt(first * first + second * second); }

double radius_tolerance(double radius) { return 0.05 + 0.001 * radius; }

}  // namespace

std::optional<Arc> Arc::around(const Ends& ends, Point centre) {
  constexpr double full_turn = 2 * std::numbers::pi;
  Arc arc;
  arc.plane_ = ends.plane;
  arc.centre_ = {ends.start[0] + centre[0], ends.start[1] + centre[1]};
  arc.radius_ = norm(centre[0], centre[1]);
  const Point to{ends.end[0] - arc.centre_[0], ends.end[1] - arc.centre_[1]};
  arc.growth_ = norm(to[0], to[1]) - arc.radius_;
  const double larger = arc.radius_ + std::max(arc.growth_, 0.0);
  // Real jobs have arcs that miss by some percent; they run as spirals.
  const double worst_miss = radius_tolerance(larger) + 0.1 * arc.radius_;
  if (arc.radius_ == 0 || std::abs(arc.growth_) > worst_miss) return std::nullopt;

  const Point from{-centre[0] / arc.radius_, -centre[1] / arc.radius_};
  arc.heading_ = from;
  const double sense = ends.clockwise ? -1 : 1;
  double angle =
      sense * std::atan2(from[0] * to[1] - from[1] * to[0], from[0] * to[0] + from[1] * to[1]);
  if (norm(ends.end[0] - ends.start[0], ends.end[1] - ends.start[1]) < same_point_mm) angle = 0;
  if (angle <= 0) angle += full_turn;
  arc.sweep_ = sense * (angle + full_turn * (ends.turns - 1));
  return arc;
}

std::optional<Arc> Arc::of_radius(const Ends& ends, double radius) {
  const Point half{(ends.end[0] - ends.start[0]) / 2, (ends.end[1] - ends.start[1]) / 2};
  const double reach = norm(half[0], half[1]);
  const double size = std::abs(radius);
  if (2 * reach < same_point_mm || reach - size > radius_tolerance(size)) return std::nullopt;
  const double aside = std::sqrt(std::max(0.0, size * size - reach * reach)) / reach;
  const double left = ends.clockwise == (radius < 0) ? aside : -aside;
  return around(ends, {half[0] - left * half[1], half[1] + left * half[0]});
}

double Arc::length() const { return std::abs(sweep_) * (radius_ + growth_ / 2); }

double Arc::chords_within(double error) const {
  return std::ceil(std::abs(sweep_) / (2 * std::acos(1 - std::min(error / radius_, 1.0))));
}

void Arc::divide(std::uint32_t chords) {
  rotation_ = {std::cos(sweep_ / chords), std::sin(sweep_ / chords)};
}

Point Arc::next(double share) {
  heading_ = {heading_[0] * rotation_[0] - heading_[1] * rotation_[1],
              heading_[0] * rotation_[1] + heading_[1] * rotation_[0]};
  const double radius = radius_ + growth_ * share;
  return {centre_[0] + radius * heading_[0], centre_[1] + radius * heading_[1]};
}

}  // namespace stepbench::core::motion
