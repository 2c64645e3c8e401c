// Writes probes to the Cortex-M3's trace port.
#pragma once

#include <cstdint>

#include "core/link/probe.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/machine/options.hpp"

namespace stepbench::core::trace {

inline constexpr bool enabled = STEPBENCH_WITH_PROFILING != 0;

inline void write(probe::Channel channel, std::uint32_t value = 0) {
  if constexpr (enabled) {
    seam::write(probe::stimulus_address + 4 * static_cast<std::uint32_t>(channel), value);
  }
}

}  // namespace stepbench::core::trace
