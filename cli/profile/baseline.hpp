// --baseline: holds a run's interrupt cycles and RAM against those of an earlier report.
#pragma once

#include <functional>

#include "cli/common/options.hpp"
#include "harness/report/report.hpp"

namespace stepbench::cli {

// For RunOptions::before_verdict; empty without --baseline. It adds an expectation for each figure
// of the baseline. Call this before the run: it throws InputError for a bad baseline or tolerance.
std::function<void(harness::Report&)> baseline_check(const CaseOptions& options);

}  // namespace stepbench::cli
