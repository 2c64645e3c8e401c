// The LPC1769's memory map, as its CPU sees it.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "sim/cortex_m3/flash_accelerator.hpp"

namespace stepbench::sim::m3 {

inline constexpr std::uint32_t local_ram_base = 0x1000'0000;
inline constexpr std::uint32_t ahb_ram_base = 0x2007'C000;
inline constexpr std::uint32_t ram_size = 32 * 1024;  // of each
inline constexpr std::uint32_t boot_rom_base = 0x1FFF'0000;
inline constexpr std::uint32_t boot_rom_size = 8 * 1024;

// All that is not memory. Accesses are aligned.
class Peripherals {
 public:
  virtual ~Peripherals() = default;
  virtual std::uint32_t read(std::uint32_t address, unsigned width, Clocks now) = 0;
  virtual void write(std::uint32_t address, unsigned width, std::uint32_t value, Clocks now) = 0;
};

class Memory {
 public:
  explicit Memory(Peripherals& peripherals);

  // These add the access's wait states to `now`, and return false for a bus error.
  bool read(std::uint32_t address, unsigned width, std::uint32_t& value, Clocks& now);
  bool write(std::uint32_t address, unsigned width, std::uint32_t value, Clocks& now);

  // The flash or RAM from `address` to its end; empty where there is none.
  std::span<std::uint8_t> from(std::uint32_t address);

  std::array<std::uint8_t, ram_size> local_ram{};
  std::array<std::uint8_t, ram_size> ahb_ram{};
  FlashAccelerator accelerator;
  std::array<std::uint8_t, flash_size> flash;

 private:
  Peripherals& peripherals_;
};

}  // namespace stepbench::sim::m3
