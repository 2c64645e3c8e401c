// A duty on a plain pin: it is on in as many clock periods, spread as evenly as can be.
#pragma once

#include "core/link/settings_block.hpp"
#include "core/lpc1769/duty.hpp"
#include "core/lpc1769/gpio.hpp"

namespace stepbench::core::modules {

// With interrupts masked.
class SigmaDelta {
 public:
  void open(settings::Pin pin, Duty duty) {
    pin_ = pin;
    duty_ = duty;
    on_ = duty != 0;
    gpio::make_output(pin, on_);
  }

  // From the next period on.
  void set(Duty duty) { duty_ = duty; }
  // From now on, and beginning with the pin on unless the duty is 0.
  void restart(Duty duty) {
    if (duty == duty_) return;
    duty_ = duty;
    owed_ = duty % full_duty;
    write(duty != 0);
  }

  // Once a period.
  void tick() {
    owed_ += duty_;
    write(owed_ >= full_duty);
    owed_ %= full_duty;
  }

  Duty duty() const { return duty_; }
  bool steady() const { return duty_ % full_duty == 0; }

 private:
  void write(bool on) {
    if (on != on_) gpio::write(pin_, on);
    on_ = on;
  }

  settings::Pin pin_;
  Duty duty_ = 0;
  Duty owed_ = 0;
  bool on_ = false;
};

}  // namespace stepbench::core::modules
