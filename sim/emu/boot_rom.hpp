// The in-application programming routines of the boot ROM.
#pragma once

#include <cstdint>

#include "sim/cortex_m3/memory.hpp"
#include "sim/lpc1769/clock.hpp"

namespace stepbench::sim {

class BootRom {
 public:
  static constexpr std::uint32_t iap_entry = 0x1FFF'1FF0;

  struct Outcome {
    Cycles length = harness::cycles_per_us;
    bool changed_flash = false;
    bool understood = true;
  };

  // Carries out the command in the table at `command`, and fills in the table at `result`.
  Outcome call(m3::Memory& memory, std::uint32_t command, std::uint32_t result);

 private:
  using Words = std::array<std::uint32_t, 5>;

  std::uint32_t on_sectors(m3::Memory& memory, const Words& command, Outcome& outcome);
  std::uint32_t program(m3::Memory& memory, const Words& command, Outcome& outcome);

  std::uint32_t prepared_sectors_ = 0;  // a bit each
};

}  // namespace stepbench::sim
