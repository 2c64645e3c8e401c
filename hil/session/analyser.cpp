#include "hil/session/analyser.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "harness/base/error.hpp"
#include "hil/capture/homing_pattern.hpp"

namespace stepbench::hil {
namespace {

constexpr double default_sample_rate_hz = 12e6;  // what the cheapest analysers keep up

// The pins count from the start of the recording, so they tell the position only of a job that ran
// whole, by itself, and whose homing they show.
bool pins_can_follow(const harness::Scenario& scenario, const harness::JobSurvey& job,
                     const Wiring& wiring, const StartingPoint& start) {
  const bool homing_shows =
      job.homings == 0 || (start.at_zero() && !homing_obstacle(scenario, wiring));
  return homing_shows && std::ranges::count(scenario.events, harness::Event::Kind::send,
                                            &harness::Event::kind) == 0;
}

// The survey read the job from 0, and the run from where the board stood.
void start_elsewhere(harness::JobSurvey& job, const harness::Steps& start,
                     harness::Report& report) {
  for (const auto& [name, motor] : report.motors) {
    const auto index = std::ranges::find(harness::motor_names, name) - harness::motor_names.begin();
    job.end_steps[index] = motor.expected_steps.value_or(0) - start[index];
    job.pulses[index] = std::max<std::uint64_t>(job.pulses[index], std::abs(job.end_steps[index]));
  }
  report.warnings.emplace_back(
      "the job did not start at 0, so its path and its count of pulses were not checked");
}

}  // namespace

Analyser::Analyser(const Connection& connection, const harness::Scenario& scenario,
                   const harness::JobSurvey& job)
    : scenario_(scenario),
      driver_(connection.capture_with),
      check_{.wiring = parse_wiring(connection.motors),
             .sample_rate_hz =
                 sample_rate_option(connection.samplerate).value_or(default_sample_rate_hz),
             .job = job},
      job_pulses_(job.pulses) {
  if (check_.wiring.empty()) {
    throw harness::InputError("--capture-with", 0,
                              "say which channels are which with --motor X=STEP[,DIR[,EN]]");
  }
}

void Analyser::start() {
  std::set<std::string> channels;
  for (const MotorWiring& motor : check_.wiring) {
    for (const Lead& lead : {motor.step, motor.dir, motor.enable}) {
      if (lead.present()) channels.insert(lead.channel);
    }
  }
  recording_.emplace(driver_, std::vector(channels.begin(), channels.end()),
                     check_.sample_rate_hz.value_or(default_sample_rate_hz));
}

void Analyser::merge_into(harness::Report& report, const StartingPoint& start,
                          const std::filesystem::path& run_dir) {
  if (!recording_) return;
  if (check_.job && (report.ended != "finished" ||
                     !pins_can_follow(scenario_, *check_.job, check_.wiring, start))) {
    check_.job.reset();
  }
  if (check_.job && !start.at_zero()) start_elsewhere(*check_.job, start.steps, report);
  check_.from_zero = start.at_zero();
  try {
    check_.file = recording_->finish();
    if (!run_dir.empty()) std::filesystem::copy_file(check_.file, run_dir / "capture.vcd");
    merge(report, check_capture(check_, scenario_));
  } catch (const std::runtime_error& error) {
    if (report.error.empty()) {
      report.error = error.what();
    } else {
      report.warnings.emplace_back(error.what());
    }
  }
}

void Analyser::merge(harness::Report& report, const harness::Report& captured) const {
  bool all_by_pins = check_.job.has_value();
  for (std::size_t index = 0; index < harness::motor_count; ++index) {
    const std::string name(harness::motor_names[index]);
    const auto seen = captured.motors.find(name);
    const bool by_pins = check_.job && seen != captured.motors.end() && seen->second.position_steps;
    if (check_.job && check_.job->pulses[index] > 0 && !by_pins) all_by_pins = false;
    if (seen == captured.motors.end()) {
      if (!check_.job && job_pulses_[index] > 0)
        report.warnings.push_back(name + std::string(not_captured_warning));
      continue;
    }
    const harness::MotorReport told = std::exchange(report.motors[name], seen->second);
    if (by_pins) continue;
    if (!check_.job && report.ended == "finished" && job_pulses_[index] > 0 &&
        seen->second.pulses == 0U) {
      report.violations.push_back({.rule = "position",
                                   .motor = name,
                                   .what = "the job moves it, and its STEP channel had no pulse",
                                   .advice = "Check the analyser's leads, and --motor."});
    }
    report.motors[name].position_steps = told.position_steps;
    report.motors[name].expected_steps = told.expected_steps;
  }
  std::erase(report.warnings, harness::no_pins_warning);
  if (all_by_pins) {
    report.position_source = "pins";
    report.time.motion_s = captured.time.motion_s;
  } else {
    report.warnings.emplace_back(
        check_.job ? "the position of a motor whose STEP and DIR were not captured is the "
                     "firmware's own word"
                   : "the position is the firmware's own word: a capture gives it only for a job "
                     "that runs whole, and whose homing it shows");
  }
  std::ranges::copy(captured.violations, std::back_inserter(report.violations));
  std::ranges::copy(captured.warnings, std::back_inserter(report.warnings));
}

}  // namespace stepbench::hil
