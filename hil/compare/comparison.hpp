// Where two runs of one job differ: as a rule, a simulation and a board.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/report/report.hpp"

namespace stepbench::hil {

struct Difference {
  enum class Outcome { agrees, differs, unknown };

  std::string key;  // the report's
  std::optional<double> first;
  std::optional<double> second;
  Outcome outcome = Outcome::unknown;  // where only one of the runs knows the figure
};

// Position, time, pulse widths and interrupt cycles: each figure that either run knows. Positions
// may differ by one step, and all else by `tolerance_percent` of the larger.
std::vector<Difference> compare_runs(const harness::Report& first, const harness::Report& second,
                                     double tolerance_percent);

}  // namespace stepbench::hil
