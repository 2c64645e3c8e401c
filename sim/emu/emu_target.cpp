#include "sim/emu/emu_target.hpp"

#include <cstring>

#include "harness/base/paths.hpp"
#include "sim/board/board.hpp"
#include "sim/emu/arm_cpu.hpp"
#include "sim/emu/trial_boot.hpp"

namespace stepbench::sim {

namespace {

// A board that has something to say before it starts.
class WarningBoard final : public Board {
 public:
  using Board::Board;

  void listen(harness::TargetListener& listener) override {
    Board::listen(listener);
    if (!warning.empty()) listener.on_warning(warning);
  }

  std::string warning;
};

}  // namespace

std::unique_ptr<harness::Target> make_emu_target(
    const harness::Machine& machine, const std::optional<std::filesystem::path>& firmware) {
  FirmwareImage image =
      load_firmware(firmware.value_or(harness::data_dir() / "firmware/stepbench.elf"));
  const core::settings::Block settings = harness::settings_block(machine);
  const auto wanted = std::span(reinterpret_cast<const std::uint8_t*>(&settings), sizeof(settings));
  const auto place = std::span(image.flash).subspan(core::settings::flash_address, wanted.size());
  if (std::ranges::count(place, 0xFF) == std::ssize(place))
    std::ranges::copy(wanted, place.begin());
  const bool has_other_settings =
      std::memcmp(place.data(), &core::settings::magic, sizeof(core::settings::magic)) == 0 &&
      !std::ranges::equal(place, wanted);
  if (!image.is_elf) check_whole(image, settings);

  auto board = std::make_unique<WarningBoard>(settings, [&](Chip& chip) {
    return std::make_unique<ArmCpu>(chip, image, machine.config.text());
  });
  if (has_other_settings) {
    board->warning = image.name + " runs with the settings that it holds, which are not those of " +
                     machine.name;
  }
  return board;
}

}  // namespace stepbench::sim
