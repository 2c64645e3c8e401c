#include "sim/cortex_m3/memory.hpp"

#include <cstring>

namespace stepbench::sim::m3 {

namespace {

static_assert(std::endian::native == std::endian::little);

constexpr bool is_apb(std::uint32_t address) { return address - 0x4000'0000 < 0x10'0000; }

constexpr bool is_peripheral(std::uint32_t address) {
  return is_apb(address) || address - 0x2009'C000 < 0x4000 ||  // GPIO
         address - 0x5000'0000 < 0x1'0000 ||                   // Ethernet, DMA and USB
         address - 0xE000'0000 < 0x10'0000;                    // the Cortex-M3's own
}

constexpr bool is_bit_band(std::uint32_t address) {
  return address >> 25 == 0x2200'0000 >> 25 || address >> 25 == 0x4200'0000 >> 25;
}

// The access that one to a bit's alias becomes: as wide, and aligned.
struct BandedBit {
  BandedBit(std::uint32_t alias, unsigned width)
      : address((alias & 0xF000'0000) | (alias >> 5 & 0xF'FFFF & -width)),
        bit(alias / 4 % (8 * width)) {}

  std::uint32_t address;
  unsigned bit;
};

// Fixed sizes make these single moves.
std::uint32_t load_bytes(const std::uint8_t* bytes, unsigned width) {
  if (width == 1) return bytes[0];
  if (width == 2) return bytes[0] | bytes[1] << 8;
  std::uint32_t value = 0;
  std::memcpy(&value, bytes, 4);
  return value;
}

}  // namespace

Memory::Memory(Peripherals& peripherals) : peripherals_(peripherals) { flash.fill(0xFF); }

std::span<std::uint8_t> Memory::from(std::uint32_t address) {
  if (address < flash_size) return std::span(flash).subspan(address);
  if (address - local_ram_base < ram_size)
    return std::span(local_ram).subspan(address - local_ram_base);
  if (address - ahb_ram_base < ram_size) return std::span(ahb_ram).subspan(address - ahb_ram_base);
  return {};
}

bool Memory::read(std::uint32_t address, unsigned width, std::uint32_t& value, Clocks& now) {
  if (const auto bytes = from(address); bytes.size() >= width) {
    if (address < flash_size) now = accelerator.read(address, now);
    value = load_bytes(bytes.data(), width);
    return true;
  }
  if (is_peripheral(address)) {
    if ((address & (width - 1)) != 0) return false;
    if (is_apb(address)) now += timing::apb_wait;
    value = peripherals_.read(address, width, now);
    return true;
  }
  if (is_bit_band(address)) {
    const BandedBit banded(address, width);
    if (!read(banded.address, width, value, now)) return false;
    value = value >> banded.bit & 1;
    return true;
  }
  value = 0;
  return address - boot_rom_base < boot_rom_size;
}

bool Memory::write(std::uint32_t address, unsigned width, std::uint32_t value, Clocks& now) {
  if (is_peripheral(address)) {
    if ((address & (width - 1)) != 0) return false;
    if (is_apb(address)) now += timing::apb_wait;
    peripherals_.write(address, width, value & ~0U >> (32 - 8 * width), now);
    return true;
  }
  if (const auto bytes = from(address); bytes.size() >= width && address >= flash_size) {
    std::memcpy(bytes.data(), &value, width);
    return true;
  }
  if (!is_bit_band(address)) return false;
  const BandedBit banded(address, width);
  std::uint32_t old = 0;
  if (!read(banded.address, width, old, now)) return false;
  now += timing::bit_band_write;
  return write(banded.address, width, (old & ~(1U << banded.bit)) | (value & 1) << banded.bit, now);
}

}  // namespace stepbench::sim::m3
