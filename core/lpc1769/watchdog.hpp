// The watchdog: it resets the chip unless it is fed in time.
#pragma once

#include <cstdint>

#include "core/lpc1769/seam.hpp"

namespace stepbench::core::watchdog {

inline constexpr std::uint32_t wdmod = 0x4000'0000;
inline constexpr std::uint32_t wdtc = 0x4000'0004;
inline constexpr std::uint32_t wdfeed = 0x4000'0008;

inline void feed() {
  // Any other access to the watchdog's bus between the two writes would spoil them.
  const seam::CriticalSection masked;
  seam::write(wdfeed, 0xAA);
  seam::write(wdfeed, 0x55);
}

// Only a reset stops it again.
inline void start(std::uint32_t timeout_ms) {
  constexpr std::uint32_t ticks_per_ms = 1000;  // a quarter of the 4 MHz internal oscillator
  constexpr std::uint32_t enable_with_reset = 3;
  seam::write(wdtc, timeout_ms * ticks_per_ms);
  seam::write(wdmod, enable_with_reset);
  feed();
}

}  // namespace stepbench::core::watchdog
