#include "hil/compare/comparison.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "harness/report/figures.hpp"

namespace stepbench::hil {
namespace {

constexpr std::array compared_keys{
    "motors.*.position_steps",  "motors.*.pulses",          "time.motion_s",
    "motors.*.min_high_ns",     "motors.*.min_low_ns",      "motors.*.min_dir_setup_ns",
    "motors.*.min_dir_hold_ns", "interrupts.*.cycles.mean", "interrupts.*.cycles.max"};

std::optional<double> number_at(const harness::Figures& figures, const std::string& key) {
  const auto found = figures.find(key);
  if (found == figures.end() || !std::holds_alternative<double>(found->second)) return std::nullopt;
  return std::get<double>(found->second);
}

Difference::Outcome outcome_of(const Difference& row, double tolerance_percent) {
  if (!row.first || !row.second) return Difference::Outcome::unknown;
  const double larger = std::max(std::abs(*row.first), std::abs(*row.second));
  // Two runs of a job differ in their pulses only by how they cut arcs and round.
  constexpr double pulses_percent = 1;
  if (row.key.ends_with(".pulses")) tolerance_percent = std::min(tolerance_percent, pulses_percent);
  const double allowed = row.key.ends_with("_steps") ? 1 : larger * tolerance_percent / 100;
  return std::abs(*row.first - *row.second) <= allowed ? Difference::Outcome::agrees
                                                       : Difference::Outcome::differs;
}

}  // namespace

std::vector<Difference> compare_runs(const harness::Report& first, const harness::Report& second,
                                     double tolerance_percent) {
  const std::array runs{harness::figures_of(first), harness::figures_of(second)};
  std::set<std::string> keys;
  for (const harness::Figures& run : runs) {
    for (const auto& figure : run) keys.insert(figure.first);
  }
  std::vector<Difference> rows;
  for (const char* pattern : compared_keys) {
    for (const std::string& key : keys) {
      if (fnmatch(pattern, key.c_str(), 0) != 0) continue;
      Difference row{key, number_at(runs[0], key), number_at(runs[1], key)};
      row.outcome = outcome_of(row, tolerance_percent);
      if (row.first || row.second) rows.push_back(row);
    }
  }
  return rows;
}

}  // namespace stepbench::hil
