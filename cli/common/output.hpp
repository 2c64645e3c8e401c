// Shows reports as the options ask.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

#include "cli/common/options.hpp"
#include "harness/report/report.hpp"

namespace stepbench::cli {

// Writes at once. conclude() tells of a failure.
void put(std::FILE* stream, std::string_view text);
bool is_capable_terminal(std::FILE* stream);

// Text for people: on standard output, or on standard error under --json.
void say(const OutputOptions& options, std::string_view text);

// Under --json, the report's line on standard output.
void print_json(const OutputOptions& options, const harness::Report& report);
// That, and the summary.
void print_report(const OutputOptions& options, const harness::Report& report);
// That, and only the verdict and what failed: for one case of many.
void print_brief(const OutputOptions& options, const harness::Report& report);

// "12 cases: 10 passed, 1 failed, 1 could not be run"
std::string totals_of(const std::vector<harness::Report>& reports);

// Writes --junit, and returns the exit code of the worst report.
int conclude(const OutputOptions& options, const std::vector<harness::Report>& reports);

}  // namespace stepbench::cli
