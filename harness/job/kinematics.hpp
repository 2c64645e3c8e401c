// Between the tool's position and the motors' steps.
#pragma once

#include <array>
#include <cstdint>

#include "harness/base/motor.hpp"
#include "harness/config/machine.hpp"

namespace stepbench::harness {

// X, Y and Z in machine millimetres, E as one running total, A in degrees.
using Position = PerMotor<double>;
// Counted from the start of the run, or from the motor's last homing.
using Steps = PerMotor<std::int64_t>;

class Kinematics {
 public:
  explicit Kinematics(const Geometry& geometry = {});

  // Each motor's travel in millimetres. NaN where a delta cannot reach.
  PerMotor<double> to_actuators(const Position& position) const {
    return solution_ == ArmSolution::cartesian ? position : arms_from(position);
  }
  Position to_position(const PerMotor<double>& actuators) const {
    return solution_ == ArmSolution::cartesian ? actuators : tool_from(actuators);
  }

 private:
  PerMotor<double> arms_from(const Position& position) const;
  Position tool_from(const PerMotor<double>& actuators) const;

  ArmSolution solution_;
  double arm_length_mm_;
  std::array<double, 3> tower_x_{};
  std::array<double, 3> tower_y_{};
};

// All that a move depends on and that a job can change. Moves share one until it does.
struct MotionSettings {
  Geometry geometry;
  Kinematics kinematics;
  MotionLimits limits;
  PerMotor<double> steps_per_mm{};  // 0 where there is no such motor
  Steps origin_steps{};             // steps = lround(actuator x steps_per_mm) - origin_steps

  Steps steps_at(const Position& position) const;
  // Not rounded.
  PerMotor<double> exact_steps_at(const Position& position) const;
  Position position_at(const Steps& steps) const;
};

}  // namespace stepbench::harness
