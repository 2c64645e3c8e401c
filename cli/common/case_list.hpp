// From the inputs on a command line to the cases that this machine is to run.
#pragma once

#include <string>
#include <vector>

#include "cli/common/case.hpp"

namespace stepbench::cli {

// A case for each file, and for each .toml under each folder, in the order of their paths.
std::vector<Case> cases_of(const std::vector<std::string>& inputs, const CaseOptions& options);

// A slip such as `--vcd part.gcode` must not cost the user their input. Throws InputError.
void refuse_to_overwrite_inputs(const std::vector<Case>& cases, const std::string& output);

// Gives each case its outputs, and keeps those of `shard` ("I/N"; empty for all). In a batch, --out
// holds a folder for each case, and --vcd and --perfetto get the case's name added to theirs. The
// names do not depend on the shard, so that shards can write to the same place.
std::vector<Case> place_cases(std::vector<Case> cases, const OutputOptions& outputs,
                              const std::string& shard, bool batch);

}  // namespace stepbench::cli
