#include "cli/profile/step_rate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/common/batch.hpp"
#include "cli/common/output.hpp"
#include "cli/profile/rate_search.hpp"
#include "harness/base/error.hpp"
#include "harness/report/wording.hpp"
#include "harness/scenario/scenario.hpp"

namespace stepbench::cli {
namespace {

// A trial goes there and back, and all of its motors make the same steps. The way back is two
// moves: a junction at full speed is where a step interrupt has most to do.
constexpr double trial_steps_per_mm = 1000;
constexpr double ramp_s = 0.05;
constexpr double cruise_s = 0.1;
constexpr double trial_s = 2 * (cruise_s + 2 * ramp_s);

struct Contest {
  std::vector<harness::Motor> motors;
  RateSearch search;
  std::string limited_by;  // at the lowest rate that failed
};

Case trial_case(const std::string& input, CaseOptions options, const harness::Machine& machine,
                const std::vector<harness::Motor>& motors, std::uint32_t hz) {
  const double motor_mm_s = hz / trial_steps_per_mm;
  const auto path_axes =
      std::ranges::count_if(motors, [](auto motor) { return motor <= harness::motor_z; });
  const double path_mm_s = motor_mm_s * std::sqrt(path_axes);
  const double acceleration = path_mm_s / ramp_s;
  const auto set = [&options](const std::string& key, const auto& value) {
    options.sets.push_back(fmt::format("config.{}={}", key, value));
  };
  // Limits that leave the speed to F.
  const double free_mm_s = std::ceil(2 * path_mm_s);
  set("arm_solution", "cartesian");
  set("mm_per_line_segment", 0);
  set("acceleration", fmt::format("{:.3f}", acceleration));
  set("z_acceleration", std::ceil(acceleration));
  if (machine.limits.max_speed_mm_s > 0) set("max_speed", 60 * free_mm_s);
  for (const char axis : {'x', 'y', 'z'})
    set(fmt::format("{}_axis_max_speed", axis), 60 * free_mm_s);

  std::string there = "G1";
  std::string halfway = "G1";
  std::string back = "G1";
  const double length_mm = motor_mm_s * (cruise_s + ramp_s);
  for (const harness::Motor motor : motors) {
    const std::string& prefix = machine.motors[motor].key_prefix;
    set(prefix + "steps_per_mm", trial_steps_per_mm);
    set(prefix + "acceleration", std::ceil(acceleration));
    if (motor == harness::motor_e) {
      set(prefix + "max_speed", free_mm_s);
    } else {
      set(prefix + "max_rate", 60 * free_mm_s);
    }
    there += fmt::format(" {}{:.3f}", harness::motor_names[motor], length_mm);
    halfway += fmt::format(" {}{:.3f}", harness::motor_names[motor], length_mm / 2);
    back += fmt::format(" {}0", harness::motor_names[motor]);
  }
  options.sets.push_back(
      fmt::format("gcode=G21\nG90\n{} F{:.3f}\n{}\n{}\n", there, 60 * path_mm_s, halfway, back));
  return {.name = fmt::format("{} motors at {} Hz", motors.size(), hz),
          .input = input,
          .options = options};
}

// Empty if the trial passed. A firmware that holds the speed down breaks no rule, so look for that
// too.
std::string objection_to(const harness::Report& report) {
  if (!report.violations.empty()) return report.violations.front().rule;
  if (!report.error.empty()) return report.error;
  const double motion_s = report.time.motion_s.value_or(0);
  constexpr double slack = 1.005;
  return motion_s == 0 || motion_s > trial_s * slack ? "the firmware goes no faster" : "";
}

std::vector<Contest> contests_on(const harness::Machine& machine) {
  constexpr std::size_t most_motors = 4;
  std::vector<Contest> contests;
  std::vector<harness::Motor> motors;
  for (std::size_t i = 0; i < harness::motor_count && motors.size() < most_motors; ++i) {
    if (!machine.motors[i].present()) continue;
    motors.push_back(static_cast<harness::Motor>(i));
    contests.push_back({.motors = motors});
  }
  return contests;
}

void print_results(const std::vector<Contest>& contests, const harness::Scenario& scenario,
                   const OutputOptions& outputs) {
  std::vector<harness::TextRow> rows{{"motors", "steps a second, each", "just above that"}};
  for (const auto& [motors, search, limited_by] : contests) {
    const std::uint32_t hz = search.passed_hz();
    rows.push_back({std::to_string(motors.size()),
                    hz == 0 ? "none passes" : harness::with_commas(hz),
                    limited_by.empty() ? "not tried" : harness::printable(limited_by)});
    if (!outputs.json) continue;
    put(stdout,
        fmt::format(
            R"({{"version":1,"timing":"modelled","motors":{},"max_step_rate_hz":{},"limited_by":{}}})"
            "\n",
            motors.size(), hz == 0 ? "null" : std::to_string(hz),
            limited_by.empty() ? "null" : harness::json_string(limited_by)));
  }
  say(outputs,
      fmt::format("Highest step rates on {} with {}: modelled, not measured on a chip\n{}",
                  harness::printable(scenario.machine.name),
                  scenario.drivers[harness::motor_x].model, harness::text_table(rows, "  ")));
}

}  // namespace

int find_max_step_rates(const std::string& input, const CaseOptions& options,
                        const OutputOptions& outputs, const BatchOptions& batch) {
  const harness::Scenario scenario = load_scenario(input, options);
  if (!scenario.events.empty()) {
    throw harness::InputError(input, 0,
                              "--max-step-rate runs its own moves; give a scenario with no events");
  }
  std::vector<Contest> contests = contests_on(scenario.machine);
  for (;;) {
    std::vector<std::pair<Contest*, std::uint32_t>> trials;
    std::vector<Case> cases;
    for (Contest& contest : contests) {
      const auto hz = contest.search.next_hz();
      if (!hz) continue;
      trials.emplace_back(&contest, *hz);
      cases.push_back(trial_case(input, options, scenario.machine, contest.motors, *hz));
    }
    if (cases.empty()) break;

    const std::vector<harness::Report> reports = run_cases(cases, batch);
    for (std::size_t i = 0; i < reports.size(); ++i) {
      const harness::Report& report = reports[i];
      const auto [contest, hz] = trials[i];
      // Bad input, Ctrl-C or a dead firmware says nothing about a rate.
      if (report.verdict == harness::Verdict::error && report.violations.empty() &&
          !report.error.empty()) {
        print_report(outputs, report);
        return harness::exit_code(report);
      }
      const std::string objection = objection_to(report);
      contest->search.note(hz, objection.empty());
      if (!objection.empty()) contest->limited_by = objection;
    }
  }
  print_results(contests, scenario, outputs);
  const auto found_none = [](const Contest& contest) { return contest.search.passed_hz() == 0; };
  return std::ranges::any_of(contests, found_none) ? exit_failed : exit_passed;
}

}  // namespace stepbench::cli
