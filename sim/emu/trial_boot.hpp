// Finds out whether a .bin is whole, which nothing in such a file states.
#pragma once

#include "core/link/settings_block.hpp"
#include "sim/emu/firmware_image.hpp"

namespace stepbench::sim {

// Boots it for a moment on a board of its own. Throws InputError if it runs code, or copies its
// variables' first values, from past its end. Those values are the last thing in such a file.
void check_whole(const FirmwareImage& image, const core::settings::Block& wiring);

}  // namespace stepbench::sim
