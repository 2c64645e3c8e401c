// The one clock of a run: whole cycles of the chip's 120 MHz, from power-on.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace stepbench::harness {

using Cycles = std::uint64_t;

inline constexpr Cycles cycles_per_second = 120'000'000;
inline constexpr Cycles cycles_per_ms = cycles_per_second / 1'000;
inline constexpr Cycles cycles_per_us = cycles_per_second / 1'000'000;
inline constexpr Cycles never = std::numeric_limits<Cycles>::max();

constexpr double to_seconds(Cycles time) { return static_cast<double>(time) / cycles_per_second; }

inline Cycles from_seconds(double seconds) {
  return static_cast<Cycles>(std::llround(seconds * cycles_per_second));
}

}  // namespace stepbench::harness
