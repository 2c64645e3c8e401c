#include "core/motion/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stepbench::core::motion {
namespace {

using settings::Kinematics;

constexpr double most_steps = 2.1e9;

}  // namespace

Geometry::Geometry(const settings::Block& settings) : settings_(settings) {
  const Travel start = travel_at({}).value_or(Travel{});
  for (std::size_t motor = 0; motor < motor_count; ++motor) anchor(motor, start[motor], 0);
}

std::optional<Travel> Geometry::travel_at(const Position& position) const {
  Travel travel = position;
  if (settings_.motion.kinematics == Kinematics::corexy) {
    travel[axis_x] = position[axis_x] + position[axis_y];
    travel[axis_y] = position[axis_x] - position[axis_y];
  } else if (settings_.motion.kinematics == Kinematics::linear_delta) {
    const double arm = settings_.motion.arm_length_mm;
    for (std::size_t motor = 0; motor < linear_axes; ++motor) {
      const auto [x, y] = tower(motor);
      const double dx = x - position[axis_x];
      const double dy = y - position[axis_y];
      const double rise_squared = arm * arm - dx * dx - dy * dy;
      if (rise_squared < 0) return std::nullopt;
      travel[motor] = position[axis_z] + std::sqrt(rise_squared);
    }
  }
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (!(std::abs(travel[motor] * settings_.motors[motor].steps_per_mm) < most_steps)) {
      return std::nullopt;
    }
  }
  return travel;
}

Steps Geometry::steps_at(const Travel& travel) const {
  Steps steps;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    steps[motor] = static_cast<std::int32_t>(rounded_steps(motor, travel[motor]) - origin_[motor]);
  }
  return steps;
}

Travel Geometry::travel_of(const Steps& steps) const {
  Travel travel{};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const double steps_per_mm = settings_.motors[motor].steps_per_mm;
    if (steps_per_mm == 0) continue;
    travel[motor] = static_cast<double>(steps[motor] + origin_[motor]) / steps_per_mm;
  }
  return travel;
}

Position Geometry::position_of(const Steps& steps) const {
  const Travel travel = travel_of(steps);
  if (settings_.motion.kinematics == Kinematics::linear_delta) return delta_position(travel);
  Position position = travel;
  if (settings_.motion.kinematics == Kinematics::corexy) {
    position[axis_x] = (travel[axis_x] + travel[axis_y]) / 2;
    position[axis_y] = (travel[axis_x] - travel[axis_y]) / 2;
  }
  return position;
}

void Geometry::anchor(std::size_t motor, double travel, std::int32_t steps) {
  origin_[motor] = rounded_steps(motor, travel) - steps;
}

// The tool is an arm's length from each carriage. The differences of those three equations give x
// and y as linear functions of z, and the third is then a quadratic whose lower root is the tool.
Position Geometry::delta_position(const Travel& travel) const {
  const double radius = settings_.motion.arm_radius_mm;
  const double arm = settings_.motion.arm_length_mm;
  // Heights are taken from the third carriage.
  const double a = travel[axis_x] - travel[axis_z];
  const double b = travel[axis_y] - travel[axis_z];
  const double span = 2 * std::numbers::sqrt3 * radius;
  const double x0 = (b * b - a * a) / span;
  const double x1 = 2 * (a - b) / span;
  const double y0 = -(a * a + b * b) / (6 * radius) - radius;  // from the third tower
  const double y1 = (a + b) / (3 * radius);

  const double square = x1 * x1 + y1 * y1 + 1;
  const double half_linear = x0 * x1 + y0 * y1;
  const double constant = x0 * x0 + y0 * y0 - arm * arm;
  const double root = std::sqrt(std::max(0.0, half_linear * half_linear - square * constant));
  const double z = -(half_linear + root) / square;
  return {x0 + x1 * z, y0 + y1 * z + radius, z + travel[axis_z], travel[axis_e], travel[axis_a]};
}

std::array<double, 2> Geometry::tower(std::size_t index) const {
  const double radius = settings_.motion.arm_radius_mm;
  if (index == axis_z) return {0, radius};
  return {(index == axis_x ? -radius : radius) * (std::numbers::sqrt3 / 2), -radius / 2};
}

// Halves go away from zero. The cast is far cheaper than llround() on a chip with no FPU.
std::int64_t Geometry::rounded_steps(std::size_t motor, double travel) const {
  const double steps = travel * settings_.motors[motor].steps_per_mm;
  return static_cast<std::int32_t>(steps < 0 ? steps - 0.5 : steps + 0.5);
}

}  // namespace stepbench::core::motion
