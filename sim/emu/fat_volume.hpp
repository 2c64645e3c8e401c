// The contents of an SD card: a FAT16 volume, built in memory.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string_view>

namespace stepbench::sim {

struct FatVolume {
  static constexpr std::uint32_t sector_bytes = 512;
  static constexpr std::uint32_t sector_count = 32 * 1024;
  using Sector = std::array<std::uint8_t, sector_bytes>;

  std::map<std::uint32_t, Sector> sectors;  // those that are left out hold zeros
};

// A volume with one file, whose name has at most eight lower-case letters and no extension.
FatVolume volume_with_file(std::string_view name, std::string_view content);

}  // namespace stepbench::sim
