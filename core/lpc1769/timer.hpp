// TIMER0 to TIMER3, each with its first match register.
#pragma once

#include <cstdint>

#include "core/lpc1769/seam.hpp"

namespace stepbench::core::timer {

enum class Unit : std::uint32_t {
  timer0 = 0x4000'4000,
  timer1 = 0x4000'8000,
  timer2 = 0x4009'0000,
  timer3 = 0x4009'4000,
};

enum class Register : std::uint32_t { ir = 0, tcr = 4, tc = 8, pr = 0x0C, mcr = 0x14, mr0 = 0x18 };

constexpr std::uint32_t address_of(Unit unit, Register name) {
  return static_cast<std::uint32_t>(unit) + static_cast<std::uint32_t>(name);
}

// Counts every clock, for ever, with the match's interrupt off.
void run_free(Unit unit);
void run_periodic(Unit unit, std::uint32_t period_ticks);
// One interrupt, `microseconds` from now.
void run_once(Unit unit, std::uint32_t microseconds);
void stop(Unit unit);

inline std::uint32_t count(Unit unit) { return seam::read(address_of(unit, Register::tc)); }
inline void set_match(Unit unit, std::uint32_t at) {
  seam::write(address_of(unit, Register::mr0), at);
}
inline void interrupt_on_match(Unit unit, bool on) {
  seam::write(address_of(unit, Register::mcr), on ? 1 : 0);
}
inline void acknowledge(Unit unit) { seam::write(address_of(unit, Register::ir), 1); }

}  // namespace stepbench::core::timer
