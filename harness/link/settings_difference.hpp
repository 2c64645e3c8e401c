// Where a board's settings differ from the scenario's.
#pragma once

#include <string>
#include <vector>

#include "core/link/settings_block.hpp"

namespace stepbench::harness {

// A line each: "X steps/mm is 100, the scenario has 80".
std::vector<std::string> settings_differences(const core::settings::Block& board,
                                              const core::settings::Block& scenario);

}  // namespace stepbench::harness
