#include "core/modules/homing.hpp"

#include <bit>

#include "core/gcode/moves.hpp"
#include "core/lpc1769/gpio.hpp"

namespace stepbench::core::modules {

using motion::holds;
using motion::Motors;

void Homing::begin(Motors axes) {
  axes_ = 0;
  for (std::size_t axis = 0; axis < motion::linear_axes; ++axis) {
    if (holds(axes, axis) && gpio::connected(gcode::homing_switch(axis, context_.settings)))
      axes_ |= 1U << axis;
  }
  left_ = axes_;
  if (active()) begin_group();
}

void Homing::begin_group() {
  const bool together = context_.settings.motion.kinematics == settings::Kinematics::linear_delta;
  group_ = together ? left_ : 1U << std::countr_zero(left_);
  phase_ = Phase::fast;
  move(group_);
}

Outcome Homing::advance(Reply& reply) {
  if (!active()) return Outcome::done;
  if (!context_.conveyor.drain()) return Outcome::homing;

  if (phase_ == Phase::back) {
    const Motors stuck = pressed(group_);
    if (stuck != 0 && context_.settings.endstops[std::countr_zero(stuck)].retract_mm > 0) {
      return fail(stuck, " endstop stays pressed", reply);
    }
    phase_ = Phase::slow;
    move(group_);
    return advance(reply);
  }

  const Motors arrived = pressed(watched_);
  if (arrived == 0) return fail(watched_, " endstop was not reached", reply);
  if (arrived != watched_) {
    move(watched_ & ~arrived);
  } else if (phase_ == Phase::fast) {
    phase_ = Phase::back;
    move(group_);
  } else {
    left_ &= ~group_;
    if (left_ != 0) {
      begin_group();
    } else {
      finish();
    }
  }
  // A move with no step ends with no event.
  return advance(reply);
}

void Homing::move(Motors axes) {
  const settings::Endstop& config = context_.settings.endstops[std::countr_zero(axes)];
  constexpr float slow_margin_mm = 1;
  const float length_mm = phase_ == Phase::fast   ? config.max_travel_mm
                          : phase_ == Phase::back ? config.retract_mm
                                                  : 2 * config.retract_mm + slow_margin_mm;
  const float signed_mm =
      (config.home_to_max != 0) == (phase_ != Phase::back) ? length_mm : -length_mm;

  motion::Distances motor_mm{};
  for (std::size_t axis = 0; axis < motion::linear_axes; ++axis) {
    if (holds(axes, axis)) motor_mm[axis] = signed_mm;
  }
  if (context_.settings.motion.kinematics == settings::Kinematics::corexy) {
    motor_mm = {motor_mm[0] + motor_mm[1], motor_mm[0] - motor_mm[1], motor_mm[2]};
  }
  watched_ = phase_ == Phase::back ? 0 : axes;
  context_.stepper.set_guard(this);
  context_.toolpath.jog(motor_mm, length_mm,
                        phase_ == Phase::fast ? config.fast_speed_mm_s : config.slow_speed_mm_s);
}

Outcome Homing::fail(Motors axes, std::string_view what, Reply& reply) {
  abandon();
  reply.refuse("homing failed: the ");
  reply.detail << motion::axis_letters[std::countr_zero(axes)] << what;
  return Outcome::refused;
}

void Homing::finish() {
  motion::Position position = context_.toolpath.position();
  for (std::size_t axis = 0; axis < motion::linear_axes; ++axis) {
    if (holds(axes_, axis)) position[axis] = context_.settings.endstops[axis].home_position_mm;
  }
  context_.toolpath.redefine(position, gcode::homed_motors(axes_, context_.settings));
  abandon();
}

void Homing::abandon() {
  context_.stepper.set_guard(nullptr);
  axes_ = 0;
}

Motors Homing::pressed(Motors axes) const {
  Motors closed = 0;
  for (std::size_t axis = 0; axis < motion::linear_axes; ++axis) {
    if (holds(axes, axis) && gpio::read(gcode::homing_switch(axis, context_.settings)))
      closed |= 1U << axis;
  }
  return closed;
}

}  // namespace stepbench::core::modules
