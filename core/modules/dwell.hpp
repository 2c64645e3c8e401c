// G4: waits for the motion to stop, and then for a time.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/lpc1769/delay.hpp"
#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class Dwell final : public Module {
 public:
  explicit Dwell(const Context& context)
      : conveyor_(context.conveyor), p_unit_us_(context.settings.grbl_mode != 0 ? 1e6 : 1e3) {}

  Outcome handle(const Command& command, Reply& /*reply*/) override {
    if (!command.is('G', 4)) return Outcome::ignored;
    const double time_us = command.get('P') * p_unit_us_ + command.get('S') * 1e6;
    if (time_us <= 0) return Outcome::done;
    if (!conveyor_.drain()) return Outcome::blocked;
    left_us_ = (static_cast<std::uint64_t>(2 * time_us) + 1) / 2;
    return wait();
  }

  Outcome resume(Reply& /*reply*/) override { return delay::over() ? wait() : Outcome::waiting; }

 private:
  Outcome wait() {
    constexpr std::uint64_t longest_delay_us = 1'000'000'000;
    if (left_us_ == 0) return Outcome::done;
    const auto part_us = static_cast<std::uint32_t>(std::min(left_us_, longest_delay_us));
    left_us_ -= part_us;
    delay::start(part_us);
    return Outcome::waiting;
  }

  queue::Conveyor& conveyor_;
  double p_unit_us_;
  std::uint64_t left_us_ = 0;
};

}  // namespace stepbench::core::modules
