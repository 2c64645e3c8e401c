// After UM10360, 32.8. The times of erasing and programming are the data sheet's.
#include "sim/emu/boot_rom.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

namespace stepbench::sim {

namespace {

enum IapCommand : std::uint32_t {
  prepare_sectors = 50,
  copy_ram_to_flash = 51,
  erase_sectors = 52,
  blank_check_sectors = 53,
  read_part_id = 54,
  read_boot_code_version = 55,
  compare_memory = 56,
  read_serial_number = 58,
};

enum IapStatus : std::uint32_t {
  success = 0,
  invalid_command = 1,
  source_not_mapped = 4,
  destination_misaligned = 3,
  destination_not_mapped = 5,
  count_error = 6,
  invalid_sector = 7,
  sector_not_blank = 8,
  sector_not_prepared = 9,
  compare_error = 10,
};

// Sixteen of 4 KiB, then fourteen of 32 KiB.
constexpr std::uint32_t flash_sector_count = 30;
constexpr std::uint32_t start_of_sector(std::uint32_t sector) {
  return sector < 16 ? sector * 0x1000 : (sector - 14) * 0x8000;
}
constexpr std::uint32_t sector_of(std::uint32_t address) {
  return address < 0x10000 ? address / 0x1000 : address / 0x8000 + 14;
}
constexpr std::uint32_t sector_bits(std::uint32_t first, std::uint32_t last) {
  return (2U << last) - (1U << first);
}

std::uint32_t compare_ranges(m3::Memory& memory, std::uint32_t one, std::uint32_t other,
                             std::uint32_t count) {
  const auto a = memory.from(one);
  const auto b = memory.from(other);
  if (a.size() < count || b.size() < count) return source_not_mapped;
  return std::ranges::equal(a.first(count), b.first(count)) ? success : compare_error;
}

}  // namespace

std::uint32_t BootRom::on_sectors(m3::Memory& memory, const Words& command, Outcome& outcome) {
  const std::uint32_t first = command[1];
  const std::uint32_t last = command[2];
  if (first > last || last >= flash_sector_count) return invalid_sector;
  const std::uint32_t sectors = sector_bits(first, last);
  const auto bytes =
      memory.from(start_of_sector(first)).first(start_of_sector(last + 1) - start_of_sector(first));
  if (command[0] == prepare_sectors) {
    prepared_sectors_ |= sectors;
    return success;
  }
  if (command[0] == blank_check_sectors) {
    return std::ranges::count(bytes, 0xFF) == std::ssize(bytes) ? success : sector_not_blank;
  }
  if ((sectors & ~prepared_sectors_) != 0) return sector_not_prepared;
  std::ranges::fill(bytes, 0xFF);
  outcome = {.length = 100 * harness::cycles_per_ms, .changed_flash = true};
  return success;
}

std::uint32_t BootRom::program(m3::Memory& memory, const Words& command, Outcome& outcome) {
  constexpr std::uint32_t page_bytes = 256;
  const std::uint32_t to = command[1];
  const std::uint32_t count = command[3];
  const auto source = memory.from(command[2]);
  if (count != 256 && count != 512 && count != 1024 && count != 4096) return count_error;
  if (to % page_bytes != 0) return destination_misaligned;
  if (to > m3::flash_size - count) return destination_not_mapped;
  if (command[2] < m3::flash_size || source.size() < count) return source_not_mapped;
  if ((sector_bits(sector_of(to), sector_of(to + count - 1)) & ~prepared_sectors_) != 0) {
    return sector_not_prepared;
  }
  for (std::uint32_t i = 0; i < count; ++i) memory.flash[to + i] &= source[i];
  outcome = {.length = count / page_bytes * harness::cycles_per_ms, .changed_flash = true};
  return success;
}

BootRom::Outcome BootRom::call(m3::Memory& memory, std::uint32_t command, std::uint32_t result) {
  Words in{};
  const auto table = memory.from(command);
  std::copy_n(table.begin(), std::min(table.size(), sizeof(in)),
              reinterpret_cast<std::uint8_t*>(in.data()));

  Outcome outcome;
  std::vector<std::uint32_t> out{success};
  switch (in[0]) {
    case prepare_sectors:
    case erase_sectors:
    case blank_check_sectors: out[0] = on_sectors(memory, in, outcome); break;
    case copy_ram_to_flash: out[0] = program(memory, in, outcome); break;
    case compare_memory: out[0] = compare_ranges(memory, in[1], in[2], in[3]); break;
    case read_part_id: out.push_back(0x2611'3F37); break;
    case read_boot_code_version: out.push_back(0x0402); break;
    case read_serial_number: out.insert(out.end(), {1, 2, 3, 4}); break;
    default: out[0] = invalid_command; outcome.understood = false;
  }
  if (outcome.changed_flash) prepared_sectors_ = 0;

  const auto answer = memory.from(result);
  if (result >= m3::flash_size && answer.size() >= 4 * out.size()) {
    std::memcpy(answer.data(), out.data(), 4 * out.size());
  }
  return outcome;
}

}  // namespace stepbench::sim
