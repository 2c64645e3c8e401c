// Reads the settings block from flash.
#pragma once

#include <string_view>

#include "core/link/settings_block.hpp"

namespace stepbench::core::machine {

// Returns what is wrong with the block, if anything is. `settings` then has no pins at all.
std::string_view load_settings(settings::Block& settings);

}  // namespace stepbench::core::machine
