// A firmware file, as it would stand in the flash.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sim/emu/symbols.hpp"

namespace stepbench::sim {

struct FirmwareImage {
  std::string name;
  std::vector<std::uint8_t> flash;  // all of it; 0xFF where it is erased
  std::uint32_t vector_table = 0;   // the lowest address in use; not 0 behind a bootloader
  std::uint32_t end = 0;            // past the highest
  std::uint32_t stack_limit = 0;    // the main stack must not grow under this
  bool is_elf = false;
  // Only an ELF file tells these.
  std::optional<std::uint32_t> static_ram_bytes;
  Symbols symbols;
};

// An ELF file, or a .bin whose address is found from its own pointers. Both throw InputError for
// what is no firmware for the LPC1769, or plainly lacks its end.
FirmwareImage load_firmware(const std::filesystem::path& path);
FirmwareImage parse_firmware(const std::string& bytes, const std::string& name);

}  // namespace stepbench::sim
