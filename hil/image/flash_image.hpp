// Our firmware with a machine's settings, as a Smoothieboard's bootloader takes it.
#pragma once

#include <filesystem>
#include <string>

#include "core/link/settings_block.hpp"

namespace stepbench::hil {

// The bootloader has the flash below this, and writes firmware.bin from here.
inline constexpr std::uint32_t image_address = 0x4000;

// `program` is the core's .bin. Throws RunError if it is missing or reaches into the settings.
std::string flash_image(const std::filesystem::path& program,
                        const core::settings::Block& settings);

}  // namespace stepbench::hil
