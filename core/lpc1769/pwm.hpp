// PWM1. Its six channels share one period, which the first to be opened sets.
#pragma once

#include <cstdint>

#include "core/link/settings_block.hpp"
#include "core/lpc1769/duty.hpp"

namespace stepbench::core::pwm {

struct Channel {
  std::uint32_t match_address = 0;  // 0 for a pin that has no PWM
  std::uint32_t period_ticks = 0;
  bool inverted = false;
};

Channel open(settings::Pin pin, std::uint32_t period_us, Duty duty);

// It holds from the next period.
void write(const Channel& channel, Duty duty);

}  // namespace stepbench::core::pwm
