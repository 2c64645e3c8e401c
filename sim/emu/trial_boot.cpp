#include "sim/emu/trial_boot.hpp"

#include <fmt/core.h>

#include <cstring>

#include "harness/base/error.hpp"
#include "sim/board/board.hpp"
#include "sim/emu/arm_cpu.hpp"

namespace stepbench::sim {

namespace {

// Each erased word past the end is made to hold its own address, under this mark.
constexpr std::uint32_t origin_mark = 0xA6D0'0000;

std::optional<std::uint32_t> copied_from_past(std::uint32_t end,
                                              std::span<const std::uint8_t> ram) {
  std::vector<std::uint32_t> origins(ram.size() / 4);
  std::memcpy(origins.data(), ram.data(), ram.size());
  for (std::uint32_t& word : origins) word ^= origin_mark;

  // Settings that a firmware keeps in flash start on a page. A linker's data starts anywhere.
  constexpr std::uint32_t page_bytes = 256;
  constexpr std::size_t telling_words = 4;
  for (std::size_t i = 0, run = 0; i < origins.size(); i += std::max<std::size_t>(run, 1)) {
    const std::uint32_t origin = origins[i];
    const bool marked = origin >= end && origin < m3::flash_size;
    for (run = 0; marked && i + run < origins.size() && origins[i + run] == origin + 4 * run;)
      ++run;
    if (marked && (origin < end + 4 || (run >= telling_words && origin % page_bytes != 0)))
      return origin;
  }
  return std::nullopt;
}

}  // namespace

void check_whole(const FirmwareImage& image, const core::settings::Block& wiring) {
  FirmwareImage marked = image;
  for (std::uint32_t address = (image.end + 3) & ~3U; address < m3::flash_size; address += 4) {
    if (address - core::settings::flash_address < sizeof(wiring)) continue;
    const std::uint32_t word = address ^ origin_mark;
    std::memcpy(&marked.flash[address], &word, 4);
  }

  const m3::Processor* processor = nullptr;
  Board board(wiring, [&](Chip& chip) {
    auto cpu = std::make_unique<ArmCpu>(chip, std::move(marked), "");
    processor = &cpu->processor();
    return cpu;
  });
  const auto refuse_for = [&image](std::string_view use, std::uint32_t address) {
    throw harness::InputError(
        image.name, 0,
        fmt::format("the file is cut short: it ends at 0x{:08X}, and its start-up code {} 0x{:08X}",
                    image.end, use, address));
  };

  // Start-up code runs at 4 MHz. Look often, before the firmware changes what it has copied.
  std::vector<harness::TimedByte> ignored;
  while (board.now() < 40 * harness::cycles_per_ms) {
    board.run_until(board.now() + 2 * harness::cycles_per_ms, ignored);
    const m3::Memory& memory = processor->state().memory;
    for (const auto* ram : {&memory.local_ram, &memory.ahb_ram}) {
      if (const auto origin = copied_from_past(image.end, *ram))
        refuse_for("copies data from", *origin);
    }
  }
  const auto spent = processor->clocks_spent();
  const auto past_end = spent.lower_bound(image.end);
  if (past_end != spent.end() && past_end->first < m3::flash_size)
    refuse_for("jumps to", past_end->first);
}

}  // namespace stepbench::sim
