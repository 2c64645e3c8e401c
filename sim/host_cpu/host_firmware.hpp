// Firmware that is built for the host, and the CPU that runs it on a board.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "core/link/settings_block.hpp"
#include "core/machine/firmware.hpp"
#include "sim/board/board.hpp"

namespace stepbench::sim {

// The entry points of core/machine/firmware.hpp. Any code that reaches the chip through
// core/lpc1769/seam.hpp will do. A reset leaves it by longjmp, so it must own nothing on its stack.
struct HostFirmware {
  void (*start)(std::span<std::uint8_t> queue_memory);
  void (*run_once)();
  core::firmware::Handler (*handler)(unsigned exception);
};

inline constexpr HostFirmware our_core{core::firmware::start, core::firmware::run_once,
                                       core::firmware::handler};

// `settings` go into flash. `interrupt_cycles` replaces assumed costs, by name ("TIMER0"); an
// unknown name is an InputError. Only one such CPU may be alive at a time.
Board::CpuFactory host_cpu(const HostFirmware& firmware, const core::settings::Block& settings,
                           const std::map<std::string, std::uint32_t>& interrupt_cycles = {});

}  // namespace stepbench::sim
