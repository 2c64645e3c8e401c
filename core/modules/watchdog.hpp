// Resets the chip, and so its outputs, if the event loop stops.
#pragma once

#include "core/lpc1769/watchdog.hpp"
#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class Watchdog final : public Module {
 public:
  explicit Watchdog(const Context& context) : on_(context.settings.watchdog_ms != 0) {
    if (on_) watchdog::start(context.settings.watchdog_ms);
  }

  void on_clock() override {
    if (on_) watchdog::feed();
  }

 private:
  bool on_;
};

}  // namespace stepbench::core::modules
