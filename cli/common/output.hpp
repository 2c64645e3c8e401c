// Shows reports as the options ask.
#pragma once

#include <string_view>
#include <vector>

#include "cli/common/options.hpp"
#include "harness/report/report.hpp"

namespace stepbench::cli {

// Text for people: on standard output, or on standard error under --json.
void say(const OutputOptions& options, std::string_view text);

// The summary, and under --json the report's line on standard output.
void print_report(const OutputOptions& options, const harness::Report& report);

// Writes --junit, and returns the exit code of the worst report.
int conclude(const OutputOptions& options, const std::vector<harness::Report>& reports);

}  // namespace stepbench::cli
