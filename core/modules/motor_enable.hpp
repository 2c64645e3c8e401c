// M17, M18 and M84. A move enables the motors by itself.
#pragma once

#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class MotorEnable final : public Module {
 public:
  explicit MotorEnable(const Context& context)
      : conveyor_(context.conveyor), pins_(context.motor_pins) {}

  Outcome handle(const Command& command, Reply& /*reply*/) override {
    const bool on = command.is('M', 17);
    // With S, other firmware sets a time-out and leaves the motors on.
    if ((!on && !command.is('M', 18) && !command.is('M', 84)) || command.has('S')) {
      return Outcome::ignored;
    }
    if (!conveyor_.drain()) return Outcome::blocked;
    motion::Motors named = 0;
    for (std::size_t motor = 0; motor < motion::motor_count; ++motor) {
      if (command.has(motion::axis_letters[motor])) named |= 1U << motor;
    }
    pins_.enable(named != 0 ? named : motion::all_motors, on);
    return Outcome::done;
  }

 private:
  queue::Conveyor& conveyor_;
  motion::MotorPins& pins_;
};

}  // namespace stepbench::core::modules
