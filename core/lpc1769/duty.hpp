// The share of the time that an output is on, in a form that interrupts can afford.
#pragma once

#include <cstdint>

namespace stepbench::core {

using Duty = std::uint32_t;
inline constexpr Duty full_duty = 1U << 16;

constexpr Duty duty_of(float share) {
  if (!(share > 0)) return 0;
  return share >= 1 ? full_duty : (static_cast<Duty>(share * (2 * full_duty)) + 1) / 2;
}

constexpr std::uint32_t scaled(std::uint32_t value, Duty duty) {
  return static_cast<std::uint32_t>((std::uint64_t{value} * duty + full_duty / 2) >> 16);
}

}  // namespace stepbench::core
