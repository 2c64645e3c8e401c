// The rate of a clock inside the chip, against the run's cycles of 120 MHz.
#pragma once

#include <cstdint>
#include <numeric>

#include "harness/base/time.hpp"

namespace stepbench::sim {

using harness::Cycles;
using harness::never;

// Makes `ticks` ticks in `cycles` cycles, with one at time 0. Whole numbers keep periods exact.
struct Clock {
  std::uint64_t ticks = 1;  // 0: stopped
  std::uint64_t cycles = 1;

  static constexpr Clock of(std::uint64_t ticks, std::uint64_t cycles) {
    const std::uint64_t common = std::gcd(ticks, cycles);
    return {ticks / common, cycles / common};
  }
  static constexpr Clock of_hz(std::uint64_t hz) { return of(hz, harness::cycles_per_second); }

  constexpr Clock divided_by(std::uint64_t divisor) const { return of(ticks, cycles * divisor); }
  constexpr bool running() const { return ticks != 0; }
  constexpr double hz() const { return 1.0 * harness::cycles_per_second * ticks / cycles; }

  // The number of the last tick at or before `time`.
  constexpr std::uint64_t tick_at(Cycles time) const {
    return cycles == 1 ? time * ticks : time / cycles * ticks + time % cycles * ticks / cycles;
  }

  // The first cycle at or after a tick; also the length of that many ticks.
  constexpr Cycles time_of(std::uint64_t tick) const {
    if (ticks == 1) return tick * cycles;
    if (ticks == 0) return never;
    return tick / ticks * cycles + (tick % ticks * cycles + ticks - 1) / ticks;
  }

  constexpr bool operator==(const Clock&) const = default;
};

}  // namespace stepbench::sim
