#include "harness/job/motion_state.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "harness/job/path.hpp"

namespace stepbench::harness::gcode {
namespace {

constexpr double mm_per_inch = 25.4;
constexpr std::array<std::size_t, 4> offset_axes{motor_x, motor_y, motor_z, motor_a};

void read_speed_limits(const Command& command, MotionLimits& limits) {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const bool of_axis = command.code.subcode == 0 && motor <= motor_z;
    double& limit = of_axis ? limits.axis_speed_mm_s[motor] : limits.motor_speed_mm_s[motor];
    limit = command.positive(axis_letters[motor]).value_or(limit);
  }
  limits.max_speed_mm_s = command.not_negative('S').value_or(limits.max_speed_mm_s);
}

void read_accelerations(const Command& command, MotionLimits& limits) {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    double& limit = limits.motor_acceleration_mm_s2[motor];
    limit = command.not_negative(axis_letters[motor]).value_or(limit);
  }
  limits.acceleration_mm_s2 = command.positive('S').value_or(limits.acceleration_mm_s2);
}

void read_corners(const Command& command, MotionLimits& limits) {
  limits.junction_deviation_mm = command.not_negative('X').value_or(limits.junction_deviation_mm);
  if (const auto z = command.number('Z'))
    limits.z_junction_deviation_mm = *z < 0 ? std::nullopt : z;
  limits.minimum_planner_speed_mm_s =
      command.not_negative('S').value_or(limits.minimum_planner_speed_mm_s);
}

}  // namespace

MotionState::MotionState(const Machine& machine, const Steps& steps)
    : machine_(&machine),
      steps_(steps),
      feed_mm_s_(machine.feed_mm_s),
      seek_mm_s_(machine.seek_mm_s) {
  MotionSettings settings{machine.geometry, Kinematics(machine.geometry), machine.limits};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    settings.steps_per_mm[motor] = machine.motors[motor].steps_per_mm;
  }
  adopt(settings);
}

void MotionState::adopt(MotionSettings settings) {
  settings.origin_steps = steps_;
  settings.origin_steps = settings.steps_at(position_);
  settings_ = std::make_shared<const MotionSettings>(settings);
}

void MotionState::run(const Command& command, double laser_power, std::vector<Action>& actions) {
  const int number = command.code.number;
  switch (command.rule.operation) {
    using enum Operation;
    case move: return this->move(command, laser_power, actions);
    case loose_words: return set_rate(command, false);
    case plane: plane_ = number; break;
    case units: unit_mm_ = number == 20 ? mm_per_inch : 1; break;
    case work_offset: work_offset_ = number - 54; break;
    case distance_mode: relative_ = relative_e_ = number == 91; break;
    case extruder_mode: relative_e_ = number == 83; break;
    case path_mode: exact_stop_ = number == 61; break;
    case machine_coordinates: machine_coordinates_ = true; break;
    case set_position: return this->set_position(command);
    case retract_or_offset:
      return command.has_any("LXYZA") ? set_work_offset(command) : retract(actions);
    case recover: return this->recover(actions);
    case home: return this->home({command.has('X'), command.has('Y'), command.has('Z')}, actions);
    case park: {
      Move parking{.end = position_, .rapid = true, .feed_mm_s = seek_mm_s_ * speed_factor_};
      parking.end[motor_x] = parking.end[motor_y] = 0;
      return travel(parking, actions);
    }
    case steps_per_mm:
    case speed_limits:
    case acceleration:
    case corners: return change_settings(command);
    case speed_factor:
      if (const auto percent = command.positive('S'))
        speed_factor_ = std::clamp(*percent / 100, 0.1, 10.0);
      break;
    case flow_factor: flow_factor_ = command.not_negative('S').value_or(100) / 100; break;
    case end_program:
      relative_ = relative_e_ = false;
      work_offset_ = 0;
      break;
    default: break;
  }
}

std::optional<double> MotionState::coordinate(const Command& command, std::size_t axis) const {
  const std::optional<double> value = command.number(axis_letters[axis]);
  if (!value || axis == motor_a) return value;
  return *value * unit_mm_;
}

void MotionState::set_rate(const Command& command, bool seek) {
  if (const auto rate = command.positive('F'))
    (seek ? seek_mm_s_ : feed_mm_s_) = *rate * unit_mm_ / 60;
}

void MotionState::move(const Command& command, double laser_power, std::vector<Action>& actions) {
  motion_code_ = command.code.number;
  const bool rapid = motion_code_ == 0;
  set_rate(command, rapid);
  Move move{.start = position_,
            .end = position_,
            .rapid = rapid,
            .feed_mm_s = (rapid ? seek_mm_s_ : feed_mm_s_) * speed_factor_,
            .laser_power = rapid ? 0 : laser_power};
  for (const std::size_t axis : offset_axes) {
    const std::optional<double> value = coordinate(command, axis);
    if (!value) continue;
    const double zero =
        relative_ ? position_[axis] : work_offsets_[work_offset_][axis] + shift_[axis];
    move.end[axis] = *value + (machine_coordinates_ ? 0 : zero);
  }
  if (const auto e = coordinate(command, motor_e)) {
    move.end[motor_e] += (relative_e_ ? *e : *e - job_e_) * flow_factor_;
    job_e_ = relative_e_ ? job_e_ + *e : *e;
  }
  if (command.has('Z')) lifted_ = false;
  if (motion_code_ >= 2 && command.has_any("XYZIJKR")) {
    move.arc = arc_of(command, move, plane_, unit_mm_);
  }
  travel(std::move(move), actions);
}

void MotionState::travel(Move move, std::vector<Action>& actions) {
  move.start = position_;
  move.start_steps = steps_;
  move.exact_stop = exact_stop_;
  move.settings = settings_;
  const bool makes_steps = complete_move(move);
  position_ = move.end;
  steps_ = move.end_steps;
  if (move.solo) move.laser_power = 0;
  if (makes_steps) actions.emplace_back(std::move(move));
}

void MotionState::feed_filament(double length_mm, double speed_mm_s, std::vector<Action>& actions) {
  const double steps_per_mm = settings_->steps_per_mm[motor_e];
  Move move{.end = position_, .feed_mm_s = speed_mm_s};
  move.end[motor_e] += std::round(length_mm * steps_per_mm) / steps_per_mm;
  travel(move, actions);
}

void MotionState::lift(double height_mm, std::vector<Action>& actions) {
  Move move{.end = position_, .rapid = true, .feed_mm_s = machine_->retract.zlift_speed_mm_s};
  move.end[motor_z] += height_mm;
  travel(move, actions);
}

void MotionState::retract(std::vector<Action>& actions) {
  if (std::exchange(retracted_, true)) return;
  feed_filament(-machine_->retract.length_mm, machine_->retract.speed_mm_s, actions);
  lift(machine_->retract.zlift_mm, actions);
  lifted_ = true;
}

void MotionState::recover(std::vector<Action>& actions) {
  if (!std::exchange(retracted_, false)) return;
  const RetractConfig& config = machine_->retract;
  if (std::exchange(lifted_, false)) lift(-config.zlift_mm, actions);
  feed_filament(config.length_mm + config.recover_extra_mm, config.recover_speed_mm_s, actions);
}

void MotionState::set_work_offset(const Command& command) {
  const double kind = command.number('L').value_or(0);
  if (kind != 2 && kind != 20) {
    throw Refusal("G10 sets only work offsets, with L2 or L20; there is no tool table");
  }
  const double which = command.number('P').value_or(0);
  if (which < 0 || which > static_cast<double>(work_offsets_.size()) ||
      which != std::floor(which)) {
    throw Refusal("G10's P must be 1 to 6 for G54 to G59, or 0 for the one in use");
  }
  Position& offset = work_offsets_[which == 0 ? work_offset_ : static_cast<std::size_t>(which) - 1];
  for (const std::size_t axis : offset_axes) {
    if (const auto value = coordinate(command, axis)) {
      offset[axis] = kind == 2 ? *value : position_[axis] - shift_[axis] - *value;
    }
  }
}

void MotionState::set_position(const Command& command) {
  if (command.code.subcode == 1 || !command.has_any("XYZAE")) {
    shift_ = {};
    if (command.code.subcode == 0) job_e_ = 0;
    return;
  }
  for (const std::size_t axis : offset_axes) {
    if (const auto value = coordinate(command, axis)) {
      shift_[axis] = position_[axis] - work_offsets_[work_offset_][axis] - *value;
    }
  }
  job_e_ = coordinate(command, motor_e).value_or(job_e_);
}

void MotionState::change_settings(const Command& command) {
  MotionSettings settings = *settings_;
  switch (command.rule.operation) {
    case Operation::speed_limits: read_speed_limits(command, settings.limits); break;
    case Operation::acceleration: read_accelerations(command, settings.limits); break;
    case Operation::corners: read_corners(command, settings.limits); break;
    default:
      for (std::size_t motor = 0; motor < motor_count; ++motor) {
        double& steps_per_mm = settings.steps_per_mm[motor];
        steps_per_mm = command.positive(axis_letters[motor]).value_or(steps_per_mm);
      }
      require_in_reach(settings, position_);
  }
  adopt(settings);
}

void MotionState::home(std::array<bool, 3> axes, std::vector<Action>& actions) {
  const ArmSolution solution = machine_->geometry.arm_solution;
  if (axes == std::array<bool, 3>{} || solution == ArmSolution::linear_delta) axes.fill(true);
  Homing homing{.axes = axes};
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const bool shares_belts = solution == ArmSolution::corexy && axis != motor_z;
    homing.motors[axis] = shares_belts ? axes[motor_x] || axes[motor_y] : axes[axis];
    if (homing.motors[axis]) steps_[axis] = 0;
    const EndstopConfig& endstop = machine_->endstops[axis];
    if (axes[axis]) position_[axis] = endstop.homing_pin().connected ? endstop.home_position_mm : 0;
  }
  if (axes[motor_z]) lifted_ = false;
  adopt(*settings_);
  homing.position = position_;
  homing.settings = settings_;
  actions.emplace_back(std::move(homing));
}

void MotionState::stop_at(const Steps& steps) {
  const Position stopped = settings_->position_at(steps);
  // The job's E loses the filament that was never fed.
  if (flow_factor_ > 0) job_e_ += (stopped[motor_e] - position_[motor_e]) / flow_factor_;
  position_ = stopped;
  steps_ = steps;
  lifted_ = false;
}

}  // namespace stepbench::harness::gcode
