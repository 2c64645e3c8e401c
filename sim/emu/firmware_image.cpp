#include "sim/emu/firmware_image.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <fstream>

#include "harness/base/error.hpp"
#include "sim/cortex_m3/memory.hpp"
#include "sim/emu/elf_file.hpp"

namespace stepbench::sim {

namespace {

constexpr std::uint32_t system_vectors = 16;
constexpr std::uint32_t all_vectors = system_vectors + 35;

[[noreturn]] void refuse(const FirmwareImage& image, const std::string& cause) {
  throw harness::InputError(image.name, 0, cause);
}

[[noreturn]] void refuse_as_foreign(const FirmwareImage& image, const std::string& evidence) {
  refuse(image, "this is no firmware for the LPC1769: " + evidence);
}

template <class Value>
Value little_endian(std::string_view bytes, std::size_t offset) {
  Value value{};
  if (offset + sizeof(value) <= bytes.size()) std::memcpy(&value, &bytes[offset], sizeof(value));
  return value;
}

// The start of the RAM that holds this address.
std::optional<std::uint32_t> ram_around(std::uint64_t address) {
  for (const std::uint32_t base : {m3::local_ram_base, m3::ahb_ram_base}) {
    if (address - base < m3::ram_size) return base;
  }
  return std::nullopt;
}

// Returns the start of the RAM that the stack is in.
std::uint32_t check_first_vectors(const FirmwareImage& image, std::string_view table) {
  const auto stack_top = little_endian<std::uint32_t>(table, 0);
  const auto reset = little_endian<std::uint32_t>(table, 4);
  const auto ram = ram_around(stack_top - 4);
  if (!ram) {
    refuse_as_foreign(image, fmt::format("its first word, 0x{:08X}, is no stack pointer into that "
                                         "chip's RAM",
                                         stack_top));
  }
  if (reset % 2 == 0 || reset >= m3::flash_size) {
    refuse_as_foreign(image, fmt::format("its reset vector, 0x{:08X}, is no Thumb address in that "
                                         "chip's flash",
                                         reset));
  }
  return *ram;
}

void place(FirmwareImage& image, std::uint64_t address, std::string_view bytes) {
  if (address + bytes.size() > m3::flash_size) {
    refuse_as_foreign(image, fmt::format("it has {} bytes at 0x{:08X}, and that chip's flash ends "
                                         "at 0x{:08X}",
                                         bytes.size(), address, m3::flash_size));
  }
  std::ranges::copy(bytes, image.flash.begin() + address);
  image.vector_table =
      std::min<std::uint32_t>(image.end == 0 ? address : image.vector_table, address);
  image.end = std::max<std::uint32_t>(image.end, address + bytes.size());
}

// How many of the file's words would point at the start of a function, were it loaded at `base`.
unsigned function_pointers(std::string_view bytes, std::uint32_t base) {
  unsigned count = 0;
  for (std::size_t at = 4; at < bytes.size(); at += 4) {
    const auto pointer = little_endian<std::uint32_t>(bytes, at);
    if (pointer % 2 == 0 || pointer < base) continue;
    const auto first = little_endian<std::uint16_t>(bytes, pointer - 1 - base);
    const bool pushes = first >> 8 == 0xB5 || first == 0xE92D;
    const bool is_stub = first == 0xE7FE || first == 0x4770;  // B to itself, or BX LR
    if (pushes || is_stub) ++count;
  }
  return count;
}

void parse_bin(FirmwareImage& image, std::string_view bytes) {
  if (bytes.starts_with(":0") || bytes.starts_with(":1")) {
    refuse(image, "this looks like Intel HEX; give the ELF file or a .bin");
  }
  if (bytes.size() < system_vectors * 4) {
    refuse(image, fmt::format("{} bytes are too few even for a vector table: the file is cut "
                              "short, or is no firmware",
                              bytes.size()));
  }
  image.stack_limit = check_first_vectors(image, bytes);

  // Entries 7 to 10 are reserved, and a small table may end after the system's vectors.
  std::vector<std::uint32_t> handlers;
  for (std::uint32_t i = 1; i < all_vectors; ++i) {
    const auto vector = little_endian<std::uint32_t>(bytes, 4 * i);
    if (vector == 0 || (i >= 7 && i <= 10) || ram_around(vector)) continue;
    if (vector % 2 == 0 || vector >= m3::flash_size) break;
    handlers.push_back(vector - 1);
  }
  const auto [lowest, highest] = std::ranges::minmax(handlers);

  // A bootloader takes some of the first sixteen sectors.
  constexpr std::uint32_t sector_size = 0x1000;
  std::uint32_t best_base = 0;
  unsigned best_count = 0;
  for (std::uint32_t base = 0; base <= std::min(lowest, 16 * sector_size); base += sector_size) {
    const unsigned count = function_pointers(bytes, base) + (highest - base < bytes.size() ? 1 : 0);
    if (count <= best_count) continue;
    best_base = base;
    best_count = count;
  }
  if (highest - best_base >= bytes.size()) {
    refuse(image, fmt::format("the file is cut short: it has {} bytes, and its vector table names "
                              "a handler at 0x{:08X}",
                              bytes.size(), highest));
  }
  place(image, best_base, bytes);
}

Elf32_Ehdr checked_elf_header(const FirmwareImage& image, std::string_view bytes) {
  const auto need = [&](std::uint64_t size) {
    if (size <= bytes.size()) return;
    refuse(image, fmt::format("the file is cut short: it has {} bytes, and its ELF header asks for "
                              "at least {}",
                              bytes.size(), size));
  };
  need(sizeof(Elf32_Ehdr));
  const auto header = little_endian<Elf32_Ehdr>(bytes, 0);
  if (header.e_ident[EI_CLASS] != ELFCLASS32 || header.e_ident[EI_DATA] != ELFDATA2LSB ||
      header.e_machine != EM_ARM) {
    refuse_as_foreign(image, "it is an ELF file, but not for 32-bit little-endian ARM");
  }
  if (header.e_type != ET_EXEC)
    refuse_as_foreign(image, "it is an object file or a library; link it first");
  need(header.e_phoff + std::uint64_t{header.e_phnum} * sizeof(Elf32_Phdr));
  need(header.e_shoff + std::uint64_t{header.e_shnum} * sizeof(Elf32_Shdr));
  return header;
}

// A segment may start with the file's own headers, which are not to be flashed.
std::uint64_t first_section_offset(const Elf32_Phdr& segment,
                                   const std::vector<GElf_Shdr>& sections) {
  std::uint64_t first = segment.p_offset + std::uint64_t{segment.p_filesz};
  for (const GElf_Shdr& section : sections) {
    if (section.sh_type == SHT_NOBITS || section.sh_offset < segment.p_offset) continue;
    first = std::min(first, section.sh_offset);
  }
  return sections.empty() ? segment.p_offset : first;
}

void note_static_ram(FirmwareImage& image, const std::vector<GElf_Shdr>& sections,
                     std::uint32_t stack_top) {
  if (sections.empty()) return;
  std::uint32_t total = 0;
  for (const GElf_Shdr& section : sections) {
    if (!ram_around(section.sh_addr)) continue;
    const std::uint64_t end = section.sh_addr + section.sh_size;
    const bool holds_stack = section.sh_addr < stack_top && stack_top <= end;
    if (!holds_stack || stack_top < end) total += section.sh_size;
    if (section.sh_addr < stack_top) {
      image.stack_limit =
          std::max<std::uint32_t>(image.stack_limit, holds_stack ? section.sh_addr : end);
    }
  }
  image.static_ram_bytes = total;
}

void parse_elf(FirmwareImage& image, const std::string& bytes) {
  const Elf32_Ehdr header = checked_elf_header(image, bytes);
  std::vector<GElf_Shdr> sections;
  for (const ElfFile file(bytes); const auto& section : file.sections()) {
    const GElf_Shdr& found = section.header;
    if ((found.sh_flags & SHF_ALLOC) != 0 && found.sh_size != 0) sections.push_back(found);
  }

  for (unsigned i = 0; i < header.e_phnum; ++i) {
    const auto segment = little_endian<Elf32_Phdr>(bytes, header.e_phoff + i * sizeof(Elf32_Phdr));
    const std::uint64_t end = segment.p_offset + std::uint64_t{segment.p_filesz};
    if (segment.p_type != PT_LOAD || segment.p_filesz == 0) continue;
    if (end > bytes.size()) refuse(image, "the file is cut short: a segment reaches past its end");
    const std::uint64_t start = first_section_offset(segment, sections);
    const std::uint64_t address = segment.p_paddr + (start - segment.p_offset);
    if (start == end || ram_around(address)) continue;
    place(image, address, std::string_view(bytes).substr(start, end - start));
  }
  if (image.end < image.vector_table + 8)
    refuse_as_foreign(image, "it puts no code into the flash");

  const std::string table(&image.flash[image.vector_table], &image.flash[image.vector_table] + 8);
  image.stack_limit = check_first_vectors(image, table);
  note_static_ram(image, sections, little_endian<std::uint32_t>(table, 0));
  image.is_elf = true;
  image.symbols = Symbols(bytes);
}

}  // namespace

FirmwareImage parse_firmware(const std::string& bytes, const std::string& name) {
  FirmwareImage image{.name = name, .flash = std::vector<std::uint8_t>(m3::flash_size, 0xFF)};
  if (bytes.starts_with(ELFMAG)) {
    parse_elf(image, bytes);
  } else {
    parse_bin(image, bytes);
  }
  return image;
}

FirmwareImage load_firmware(const std::filesystem::path& path) {
  constexpr std::uintmax_t largest_elf = 256 << 20;
  const auto fail = [&path](const std::string& cause) {
    return harness::InputError(path.string(), 0, "cannot read the firmware: " + cause);
  };
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw fail(error.message());
  if (size > largest_elf) throw fail("it is far too large for the LPC1769");
  std::string bytes(size, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size)))
    throw fail(std::strerror(errno));
  return parse_firmware(bytes, path.string());
}

}  // namespace stepbench::sim
