// The seam on the host. The core is compiled behind this header, so that an access to a known
// register comes down to a few instructions. Other firmware links the same functions.
#pragma once

#include "core/lpc1769/seam.hpp"
#include "sim/host_cpu/host_cpu.hpp"

namespace stepbench::core::seam {

[[gnu::always_inline, gnu::used]] inline std::uint32_t read(std::uint32_t address) {
  return sim::HostCpu::current().read(address);
}

[[gnu::always_inline, gnu::used]] inline void write(std::uint32_t address, std::uint32_t value) {
  sim::HostCpu::current().write(address, value);
}

[[gnu::always_inline, gnu::used]] inline bool mask_interrupts(bool masked) {
  return sim::HostCpu::current().mask_interrupts(masked);
}

[[gnu::always_inline, gnu::used]] inline void wait_for_interrupt() {
  sim::HostCpu::current().wait_for_interrupt();
}

[[gnu::always_inline, gnu::used]] inline void polling_for(std::uint32_t cycles) {
  sim::HostCpu::current().polling_for(cycles);
}

}  // namespace stepbench::core::seam
