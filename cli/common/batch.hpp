// Runs cases side by side, each in a process of its own.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "cli/common/case.hpp"

namespace stepbench::cli {

// The error of a case that had not started when the user stopped the batch.
inline constexpr std::string_view not_started = "not run: the batch was stopped";

// Returns a report for each case, in their order, and gives each to `on_report` in that order as
// soon as it can. A case that crashes or hangs has the verdict `error`. After Ctrl-C, so have the
// cases that had not finished. It may be called again and again.
std::vector<harness::Report> run_cases(
    const std::vector<Case>& cases, const BatchOptions& options,
    const std::function<void(const harness::Report&)>& on_report = {});

}  // namespace stepbench::cli
