#include "harness/job/kinematics.hpp"

#include <cmath>
#include <numbers>

namespace stepbench::harness {

Kinematics::Kinematics(const Geometry& geometry)
    : solution_(geometry.arm_solution), arm_length_mm_(geometry.arm_length_mm) {
  constexpr std::array<double, 3> tower_degrees{210, 330, 90};
  for (std::size_t tower = 0; tower < tower_degrees.size(); ++tower) {
    const double angle = tower_degrees[tower] * std::numbers::pi / 180;
    tower_x_[tower] = geometry.arm_radius_mm * std::cos(angle);
    tower_y_[tower] = geometry.arm_radius_mm * std::sin(angle);
  }
}

PerMotor<double> Kinematics::arms_from(const Position& position) const {
  PerMotor<double> actuators = position;
  if (solution_ == ArmSolution::corexy) {
    actuators[motor_x] = position[motor_x] + position[motor_y];
    actuators[motor_y] = position[motor_x] - position[motor_y];
    return actuators;
  }
  for (std::size_t tower = 0; tower < tower_x_.size(); ++tower) {
    const double dx = position[motor_x] - tower_x_[tower];
    const double dy = position[motor_y] - tower_y_[tower];
    actuators[tower] =
        position[motor_z] + std::sqrt(arm_length_mm_ * arm_length_mm_ - dx * dx - dy * dy);
  }
  return actuators;
}

Position Kinematics::tool_from(const PerMotor<double>& actuators) const {
  Position position = actuators;
  if (solution_ == ArmSolution::corexy) {
    position[motor_x] = (actuators[motor_x] + actuators[motor_y]) / 2;
    position[motor_y] = (actuators[motor_x] - actuators[motor_y]) / 2;
    return position;
  }
  // The tool is on a sphere around each carriage. The towers stand on one circle, so taking the
  // first sphere from the others leaves two planes: x and y as linear functions of the drop below
  // the first carriage. The first sphere then gives a quadratic in that drop.
  const double x1 = tower_x_[1] - tower_x_[0];
  const double y1 = tower_y_[1] - tower_y_[0];
  const double h1 = actuators[1] - actuators[0];
  const double x2 = tower_x_[2] - tower_x_[0];
  const double y2 = tower_y_[2] - tower_y_[0];
  const double h2 = actuators[2] - actuators[0];
  const double determinant = x1 * y2 - x2 * y1;
  const double x_base = (h1 * h1 * y2 - h2 * h2 * y1) / (2 * determinant);
  const double y_base = (h2 * h2 * x1 - h1 * h1 * x2) / (2 * determinant);
  const double x_slope = (h1 * y2 - h2 * y1) / determinant;
  const double y_slope = (h2 * x1 - h1 * x2) / determinant;
  const double dx = x_base - tower_x_[0];
  const double dy = y_base - tower_y_[0];
  const double a = x_slope * x_slope + y_slope * y_slope + 1;
  const double half_b = dx * x_slope + dy * y_slope;
  const double c = dx * dx + dy * dy - arm_length_mm_ * arm_length_mm_;
  const double drop = (std::sqrt(half_b * half_b - a * c) - half_b) / a;
  position[motor_x] = x_base + x_slope * drop;
  position[motor_y] = y_base + y_slope * drop;
  position[motor_z] = actuators[0] - drop;
  return position;
}

Steps MotionSettings::steps_at(const Position& position) const {
  const PerMotor<double> actuators = kinematics.to_actuators(position);
  Steps steps{};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    steps[motor] = std::llround(actuators[motor] * steps_per_mm[motor]) - origin_steps[motor];
  }
  return steps;
}

PerMotor<double> MotionSettings::exact_steps_at(const Position& position) const {
  PerMotor<double> steps = kinematics.to_actuators(position);
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    steps[motor] = steps[motor] * steps_per_mm[motor] - static_cast<double>(origin_steps[motor]);
  }
  return steps;
}

Position MotionSettings::position_at(const Steps& steps) const {
  PerMotor<double> actuators{};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (steps_per_mm[motor] == 0) continue;
    actuators[motor] =
        static_cast<double>(steps[motor] + origin_steps[motor]) / steps_per_mm[motor];
  }
  return kinematics.to_position(actuators);
}

}  // namespace stepbench::harness
