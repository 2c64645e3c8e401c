// The readers of a scenario's tables. Each takes its keys from the settings.
#pragma once

#include "harness/scenario/scenario.hpp"
#include "harness/scenario/settings.hpp"

namespace stepbench::harness::scenario_file {

// `machine`, [config], [queue] and link.baud.
void read_machine(Settings& settings, Scenario& scenario);
void read_drivers(Settings& settings, Scenario& scenario);
void read_events(Settings& settings, Scenario& scenario);
void read_expect(Settings& settings, Scenario& scenario);

}  // namespace stepbench::harness::scenario_file
