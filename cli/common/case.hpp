// A case: one scenario with its options, on one target.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "cli/common/options.hpp"
#include "harness/run/run.hpp"

namespace stepbench::cli {

struct Case {
  std::string name;  // in reports: the input as the user gave it
  std::filesystem::path input;
  CaseOptions options;
  OutputOptions outputs;                      // its own --out, --vcd and --perfetto
  std::map<std::string, std::string> varied;  // by a sweep; they are among options.sets too
};

// Reads a scenario, or wraps a bare G-code file in one, and applies the options. With an empty
// `input` it has a machine, drivers and limits, and no job.
harness::Scenario load_scenario(const std::filesystem::path& input, const CaseOptions& options);

// The scenario's target, which is sim or emu.
std::unique_ptr<harness::Target> make_simulated_target(const harness::Scenario& scenario);

// Runs `body` with the exports that the options ask for, and keeps its report in the run folder.
harness::Report with_outputs(const OutputOptions& outputs,
                             const std::function<harness::Report(const harness::Exports&)>& body);

// Runs a case in this process, which SystemC allows once. Errors come back as the report's.
harness::Report run_here(const Case& one,
                         const std::function<harness::Request(const harness::Progress&)>& progress);

// The report of a case that gave none of its own.
harness::Report error_report(const Case& one, const std::string& error);

}  // namespace stepbench::cli
