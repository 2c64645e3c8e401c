// The target `emu`: an ARM binary on the Cortex-M3, on the modelled board.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "harness/config/machine.hpp"
#include "harness/target/target.hpp"

namespace stepbench::sim {

// `firmware` is an ELF or .bin for the LPC1769; empty stands for our core. The machine's config is
// on the SD card, and its settings block in flash if the firmware leaves that place free. Throws
// InputError for a file that is no such firmware.
std::unique_ptr<harness::Target> make_emu_target(
    const harness::Machine& machine, const std::optional<std::filesystem::path>& firmware = {});

}  // namespace stepbench::sim
