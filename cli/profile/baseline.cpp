#include "cli/profile/baseline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>

#include "harness/base/error.hpp"

namespace stepbench::cli {
namespace {

constexpr double default_tolerance_percent = 5;

// By the report's keys.
std::map<std::string, double> costs_of(const harness::Report& report) {
  std::map<std::string, double> costs;
  for (const harness::InterruptProfile& interrupt : report.cpu.interrupts) {
    costs["interrupts." + interrupt.name + ".cycles.mean"] = interrupt.cycles.mean;
    costs["interrupts." + interrupt.name + ".cycles.max"] = interrupt.cycles.max;
  }
  if (const auto bytes = report.cpu.stack_peak_bytes) costs["cpu.stack_peak_bytes"] = *bytes;
  if (const auto bytes = report.cpu.static_ram_bytes) costs["cpu.static_ram_bytes"] = *bytes;
  return costs;
}

// One report, a run folder, or what --json printed for a batch.
std::vector<harness::Report> read_baselines(const std::string& path) {
  std::vector<harness::Report> reports;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with('{') || !(line.ends_with('}') || line.ends_with("}\r"))) break;
    reports.push_back(harness::parse_report(line, path));
  }
  if (reports.empty()) reports.push_back(harness::read_report(path));
  return reports;
}

// Why a report cannot serve as a baseline; empty if it can.
std::string_view flaw_of(const harness::Report& baseline) {
  if (baseline.verdict == harness::Verdict::error) return "is of a run that was not completed";
  if (baseline.cpu.timing == harness::Timing::assumed)
    return "has only assumed timing, which no code can change";
  return costs_of(baseline).empty() ? "has no interrupt cycles and no RAM figures" : "";
}

void hold_against(harness::Report& report, const harness::Report& baseline,
                  double tolerance_percent) {
  if (report.cpu.timing != baseline.cpu.timing) {
    report.expectations.push_back(
        {"timing", false,
         fmt::format(
             "the baseline's timing is from the target {}; this run's does not compare with it",
             baseline.target)});
    return;
  }
  const auto before = costs_of(baseline);
  const auto after = costs_of(report);
  for (const auto& [key, cost] : after) {
    const auto old = before.find(key);
    if (old == before.end()) {
      const bool new_interrupt = key.ends_with(".mean");
      if (new_interrupt)
        report.expectations.push_back({key, false, key + " is new since the baseline"});
      continue;
    }
    const double most = old->second * (1 + tolerance_percent / 100);
    report.expectations.push_back(
        {key, cost <= most,
         fmt::format("{} is {:.6g}; the baseline has {:.6g}, and {:g}% more is {:.6g}", key, cost,
                     old->second, tolerance_percent, most)});
  }
  for (const auto& [key, cost] : before) {
    if (after.contains(key) || key.starts_with("interrupts.")) continue;
    report.expectations.push_back(
        {key, false, key + " is in the baseline, but this run cannot tell it; give the ELF file"});
  }
}

}  // namespace

std::function<void(harness::Report&)> baseline_check(const CaseOptions& options) {
  if (options.baseline.empty()) {
    if (options.tolerance_percent)
      throw harness::InputError("--tolerance", 0, "give --baseline too");
    return {};
  }
  const double tolerance = options.tolerance_percent.value_or(default_tolerance_percent);
  if (!std::isfinite(tolerance) || tolerance < 0) {
    throw harness::InputError("--tolerance", 0, "give a percentage of 0 or more");
  }
  const std::vector<harness::Report> baselines = read_baselines(options.baseline);
  const auto usable = [](const harness::Report& report) { return flaw_of(report).empty(); };
  if (std::ranges::none_of(baselines, usable)) {
    throw harness::InputError(
        options.baseline, 0,
        fmt::format("this report {}; make the baseline with stepbench profile",
                    flaw_of(baselines.front())));
  }

  return [baselines, tolerance, usable](harness::Report& report) {
    auto match = std::ranges::find(baselines, harness::title_of(report), harness::title_of);
    if (match == baselines.end() && baselines.size() == 1) {
      match = baselines.begin();
      report.warnings.push_back("the baseline is of another scenario, " +
                                harness::title_of(*match));
    }
    if (match != baselines.end() && usable(*match)) return hold_against(report, *match, tolerance);
    report.expectations.push_back(
        {"scenario", false, "the baseline has no profile of this scenario"});
  };
}

}  // namespace stepbench::cli
