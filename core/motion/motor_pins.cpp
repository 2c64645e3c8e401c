#include "core/motion/motor_pins.hpp"

#include "core/lpc1769/gpio.hpp"

namespace stepbench::core::motion {

MotorPins::MotorPins(const settings::Block& settings)
    : shared_begin_(gpio::drive_address(settings.motors[0].step, true)),
      shared_end_(gpio::drive_address(settings.motors[0].step, false)),
      motors_(settings.motors) {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const settings::Motor& pins = motors_[motor];
    if (!gpio::connected(pins.step)) continue;
    gpio::make_output(pins.enable, true);
    gpio::make_output(pins.step, false);
    gpio::make_output(pins.dir, false);
    if (gpio::drive_address(pins.step, true) != shared_begin_) shared_begin_ = shared_end_ = 0;
    for (Motors set = 0; set <= all_motors; ++set) {
      if (holds(set, motor)) step_bits_[set] |= 1U << pins.step.bit;
    }
  }
}

void MotorPins::set_negative(Motors negative) {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (holds(negative ^ negative_, motor)) gpio::write(motors_[motor].dir, holds(negative, motor));
  }
  negative_ = negative;
}

void MotorPins::enable(Motors motors, bool on) {
  const Motors changed = motors & (on ? ~enabled_ : enabled_);
  if (changed == 0) return;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (holds(changed, motor)) gpio::write(motors_[motor].enable, !on);
  }
  enabled_ ^= changed;
}

void MotorPins::write_steps_singly(Motors motors, bool on) const {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (holds(motors, motor)) gpio::write(motors_[motor].step, on);
  }
}

}  // namespace stepbench::core::motion
