// A run's interrupt and CPU figures, for a terminal.
#pragma once

#include <cstddef>
#include <string>

#include "harness/target/cpu_profile.hpp"

namespace stepbench::cli {

// Empty if there are no such figures.
std::string profile_text(const harness::CpuProfile& profile, std::size_t most_functions);

}  // namespace stepbench::cli
