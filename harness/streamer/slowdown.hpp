// Says why the motion took longer than the ideal.
#pragma once

#include "harness/report/report.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/streamer/streamer.hpp"

namespace stepbench::harness {

// Reads the report's `time`, `queue` and `in_flight`. Empty where the motion was within 5% of the
// ideal, or either time is unknown.
SlowdownReport explain_slowdown(const Scenario& scenario, const Report& report,
                                const StageTimes& stages);

}  // namespace stepbench::harness
