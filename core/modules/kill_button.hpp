// A button that halts the machine for as long as it is pressed.
#pragma once

#include "core/lpc1769/gpio.hpp"
#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class KillButton final : public Module {
 public:
  explicit KillButton(const Context& context)
      : pin_(context.settings.kill_button), supervisor_(context.supervisor) {
    gpio::make_input(pin_);
  }

  void on_fast_clock() override {
    if (gpio::connected(pin_) && !gpio::read(pin_)) supervisor_.halt("kill button pressed");
  }

 private:
  settings::Pin pin_;
  Supervisor& supervisor_;
};

}  // namespace stepbench::core::modules
