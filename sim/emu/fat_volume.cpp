#include "sim/emu/fat_volume.hpp"

#include <cctype>
#include <string>

#include "harness/base/error.hpp"

namespace stepbench::sim {

namespace {

constexpr std::uint32_t sector_bytes = FatVolume::sector_bytes;
constexpr std::uint32_t cluster_sectors = 4;
constexpr std::uint32_t cluster_bytes = cluster_sectors * sector_bytes;
constexpr std::uint32_t fat_sectors = FatVolume::sector_count / cluster_sectors * 2 / sector_bytes;
constexpr std::uint32_t root_entries = 512;
constexpr std::uint32_t first_cluster = 2;
constexpr std::uint32_t fixed_disk = 0xF8;

// Byte offsets in the volume.
constexpr std::uint32_t fat_start = sector_bytes;
constexpr std::uint32_t root_start = fat_start + 2 * fat_sectors * sector_bytes;
constexpr std::uint32_t data_start = root_start + root_entries * 32;

void put_text(FatVolume& volume, std::uint32_t offset, std::string_view text) {
  for (const char byte : text) {
    volume.sectors[offset / sector_bytes][offset % sector_bytes] = byte;
    ++offset;
  }
}

void put_number(FatVolume& volume, std::uint32_t offset, unsigned width, std::uint32_t value) {
  for (unsigned i = 0; i < width; ++i) put_text(volume, offset + i, std::string(1, value >> 8 * i));
}

void put_boot_sector(FatVolume& volume) {
  put_text(volume, 0, "\xEB\x3C\x90MSWIN4.1");
  put_number(volume, 11, 2, sector_bytes);
  put_number(volume, 13, 1, cluster_sectors);
  put_number(volume, 14, 2, fat_start / sector_bytes);
  put_number(volume, 16, 1, 2);  // copies of the FAT
  put_number(volume, 17, 2, root_entries);
  put_number(volume, 19, 2, FatVolume::sector_count);
  put_number(volume, 21, 1, fixed_disk);
  put_number(volume, 22, 2, fat_sectors);
  put_number(volume, 38, 1, 0x29);  // a label and a type follow
  put_text(volume, 43, "STEPBENCH  FAT16   ");
  put_number(volume, 510, 2, 0xAA55);
}

}  // namespace

FatVolume volume_with_file(std::string_view name, std::string_view content) {
  if (content.size() > FatVolume::sector_count * sector_bytes / 2) {
    throw harness::InputError(std::string(name), 0, "this is too large for the modelled SD card");
  }
  FatVolume volume;
  put_boot_sector(volume);

  const auto set_fat_entry = [&volume](std::uint32_t cluster, std::uint32_t next) {
    for (const std::uint32_t copy : {0U, fat_sectors * sector_bytes}) {
      put_number(volume, fat_start + copy + 2 * cluster, 2, next);
    }
  };
  constexpr std::uint32_t end_of_chain = 0xFFFF;
  set_fat_entry(0, 0xFF00 | fixed_disk);
  set_fat_entry(1, end_of_chain);
  const std::uint32_t end = first_cluster + (content.size() + cluster_bytes - 1) / cluster_bytes;
  for (std::uint32_t i = first_cluster; i < end; ++i)
    set_fat_entry(i, i + 1 < end ? i + 1 : end_of_chain);
  put_text(volume, data_start, content);

  std::string short_name(11, ' ');
  for (std::size_t i = 0; i < name.size(); ++i) short_name.at(i) = std::toupper(name[i]);
  put_text(volume, root_start, short_name);
  put_number(volume, root_start + 12, 1, 0x08);  // shown in lower case
  put_number(volume, root_start + 26, 2, content.empty() ? 0 : first_cluster);
  put_number(volume, root_start + 28, 4, content.size());
  return volume;
}

}  // namespace stepbench::sim
