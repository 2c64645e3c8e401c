// stepbench profile --max-step-rate
#pragma once

#include <string>

#include "cli/common/options.hpp"

namespace stepbench::cli {

// Searches for 1 to 4 motors, prints the results and returns the exit code. `input`, if not empty,
// is a scenario that gives the machine, the drivers and the firmware.
int find_max_step_rates(const std::string& input, const CaseOptions& options,
                        const OutputOptions& outputs, const BatchOptions& batch);

}  // namespace stepbench::cli
