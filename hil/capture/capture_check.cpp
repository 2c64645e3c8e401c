#include "hil/capture/capture_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "harness/base/error.hpp"
#include "harness/checker/checker.hpp"
#include "harness/run/observation.hpp"
#include "harness/trace/trace_writer.hpp"
#include "hil/capture/capture.hpp"
#include "hil/capture/path_watch.hpp"
#include "hil/capture/text_stream.hpp"

namespace stepbench::hil {
namespace {

using harness::Cycles;
using harness::MotorLevels;

// Turns the analyser's levels into each motor's inputs, for the checker and the trace.
class MotorDecoder {
 public:
  MotorDecoder(const Wiring& wiring, const CaptureHeader& header, const std::string& file,
               const harness::Scenario& scenario) {
    std::map<std::size_t, std::size_t> step_owners;
    for (const MotorWiring& wired : wiring) {
      const harness::MotorConfig& config = scenario.machine.motors[wired.motor];
      Motor motor{.index = wired.motor};
      const auto take = [&](const Lead& lead, bool inverted) {
        if (!lead.present()) return Input{};
        channels_.push_back(find_channel(lead.channel, header.channels, file));
        return Input{1U << (channels_.size() - 1), lead.inverted != inverted};
      };
      motor.step = take(wired.step, false);
      const auto [owner, is_new] = step_owners.emplace(channels_.back(), wired.motor);
      if (!is_new) {
        throw harness::InputError(
            file, 0,
            fmt::format("channel {} is given as the STEP of both {} and {}",
                        excerpt(wired.step.channel), harness::motor_names[owner->second],
                        harness::motor_names[wired.motor]));
      }
      motor.negative = take(wired.dir, config.dir.inverted);
      motor.disabled = take(wired.enable, config.enable.inverted);
      motor.dir_inverted = config.dir.inverted;
      motor.steps_high = scenario.drivers[wired.motor].active_edge == harness::ActiveEdge::rising;
      motors_.push_back(motor);
    }
  }

  const std::vector<std::size_t>& channels() const { return channels_; }
  const harness::PerMotor<std::uint64_t>& dir_changes() const { return dir_changes_; }
  std::optional<double> motion_s() const {
    if (first_step_ == harness::never) return std::nullopt;
    return harness::to_seconds(last_step_ - first_step_);
  }

  harness::MotorPins decode(const LevelChange& change, harness::Checker& checker) {
    harness::MotorPins pins{.time = change.time};
    for (Motor& motor : motors_) {
      const bool step = motor.step.in(change.levels);
      const bool negative = motor.negative.in(change.levels);
      const bool enabled = !motor.disabled.in(change.levels);
      const MotorLevels levels = (step ? harness::step_is_high : 0) |
                                 (negative ? harness::dir_is_negative : 0) |
                                 (enabled ? harness::driver_is_enabled : 0);
      const bool stepped = started_ && step == motor.steps_high &&
                           ((levels ^ motor.levels) & harness::step_is_high) != 0;
      if (!started_ || levels != motor.levels) checker.edge(motor.index, change.time, levels);
      if (started_ && ((levels ^ motor.levels) & harness::dir_is_negative) != 0)
        ++dir_changes_[motor.index];
      motor.levels = levels;
      const std::uint8_t bit = 1U << motor.index;
      pins.step |= step ? bit : 0;
      pins.dir |= negative != motor.dir_inverted ? bit : 0;
      pins.negative |= negative ? bit : 0;
      pins.enabled |= enabled ? bit : 0;
      pins.stepped |= stepped ? bit : 0;
    }
    started_ = true;
    if (pins.stepped != 0) {
      first_step_ = std::min(first_step_, change.time);
      last_step_ = change.time;
    }
    return pins;
  }

 private:
  struct Input {
    std::uint32_t mask = 0;
    bool inverted = false;

    bool in(std::uint32_t levels) const { return ((levels & mask) != 0) != inverted; }
  };
  struct Motor {
    std::size_t index = 0;
    Input step, negative, disabled;
    bool dir_inverted = false;
    bool steps_high = true;
    MotorLevels levels = 0;
  };

  std::vector<std::size_t> channels_;
  std::vector<Motor> motors_;
  harness::PerMotor<std::uint64_t> dir_changes_{};
  bool started_ = false;
  Cycles first_step_ = harness::never;
  Cycles last_step_ = 0;
};

harness::CheckerSetup checker_setup(const CaptureHeader& header,
                                    const harness::Scenario& scenario) {
  const double sample_s =
      std::max(header.sample_rate_hz ? 1 / *header.sample_rate_hz : 0.0, header.time_step_s);
  harness::CheckerSetup setup{.ticks_per_second = harness::cycles_per_second,
                              .drivers = scenario.drivers};
  constexpr double rounding = 1e-6;
  setup.ticks_per_sample = static_cast<std::uint64_t>(
      std::ceil(std::min(sample_s, 1.0) * harness::cycles_per_second - rounding));
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    setup.step_inverted[motor] = scenario.machine.motors[motor].step.inverted;
  }
  return setup;
}

std::unique_ptr<harness::TraceWriter> open_capture_trace(const CaptureCheck& check,
                                                         const Wiring& wiring,
                                                         const harness::Scenario& scenario) {
  if (check.trace_dir.empty()) return nullptr;
  harness::TraceInfo info{.scenario = check.file,
                          .target = "capture",
                          .machine = scenario.machine.name,
                          .geometry = scenario.machine.geometry};
  for (const MotorWiring& wired : wiring) {
    info.motors[wired.motor] = {true, scenario.machine.motors[wired.motor].steps_per_mm};
  }
  return std::make_unique<harness::TraceWriter>(check.trace_dir, info,
                                                check.job ? scenario.job : harness::JobSource{});
}

// The count of pulses is for the motors whose path is not followed, and for jitter along it.
void compare_with_job(const harness::JobSurvey& job, bool count_pulses, std::size_t index,
                      const harness::Limits& limits, harness::Report& report) {
  constexpr double pulse_share = 0.01;  // firmware cuts arcs into chords in ways of its own
  const std::string name(harness::motor_names[index]);
  harness::MotorReport& motor = report.motors[name];
  const auto violate = [&](const char* rule, double measured, double limit, std::string what) {
    report.violations.push_back(
        {.rule = rule,
         .motor = name,
         .time_s = report.time.simulated_s.value_or(0),
         .measured = measured,
         .limit = limit,
         .unit = "steps",
         .what = std::move(what),
         .advice = "Check that the capture holds the whole job, and that --machine has the "
                   "board's steps per mm and DIR polarity."});
  };
  motor.expected_steps = job.end_steps[index];
  const std::int64_t position = motor.position_steps.value_or(job.end_steps[index]);
  const double position_error = std::abs(position - job.end_steps[index]);
  if (position_error > limits.position_steps) {
    return violate(
        "position", position_error, limits.position_steps,
        fmt::format("ended at {} steps, the job ends at {}", position, job.end_steps[index]));
  }
  const double pulses = motor.pulses.value_or(0);
  const double pulse_error = std::abs(pulses - static_cast<double>(job.pulses[index]));
  const double allowed = 2 * limits.path_steps + pulse_share * job.pulses[index];
  if (!count_pulses || pulse_error <= allowed) return;
  const std::string what =
      fmt::format("made {} pulses, the job needs {}", pulses, job.pulses[index]);
  // Pressure advance adds pulses to an extruder, and takes them back.
  if (index == harness::motor_e && motor.position_steps && pulses > job.pulses[index]) {
    return report.warnings.push_back(name + ": " + what);
  }
  violate("path", pulse_error, allowed, what);
}

void judge_against_job(const harness::JobSurvey& job, const PathWatch* path, const Wiring& wiring,
                       const harness::Limits& limits, harness::Report& report) {
  const bool on_path = path != nullptr && path->violations().empty();
  if (path != nullptr) std::ranges::copy(path->violations(), std::back_inserter(report.violations));
  const bool homes = path != nullptr && job.homings > 0;
  if (homes && report.time.motion_s) report.time.motion_s = path->motion_s().value_or(0);
  // The pins do not show how much of a rest was a dwell or a wait.
  if (job.dwell_s > 0 || job.heater_waits > 0) report.time.motion_s.reset();
  for (const MotorWiring& wired : wiring) {
    harness::MotorReport& motor = report.motors[std::string(harness::motor_names[wired.motor])];
    if (homes && wired.motor != harness::motor_e && motor.position_steps) {
      motor.position_steps = path->position_steps()[wired.motor];
      motor.pulses = motor.pulses.value_or(0) - path->homing_pulses()[wired.motor];
      if (!path->homings_passed(job.homings)) motor.position_steps.reset();
    }
    compare_with_job(job, on_path, wired.motor, limits, report);
  }
}

void warn_of_gaps(const CaptureCheck& check, const Wiring& wiring,
                  const harness::PerMotor<std::uint64_t>& dir_changes, harness::Report& report) {
  for (std::size_t index = 0; index < harness::motor_count; ++index) {
    const std::string name(harness::motor_names[index]);
    const auto wired = std::find_if(wiring.begin(), wiring.end(),
                                    [&](const MotorWiring& one) { return one.motor == index; });
    const bool must_move = check.job && check.job->pulses[index] > 0;
    if (wired == wiring.end()) {
      if (must_move) report.warnings.push_back(name + std::string(not_captured_warning));
    } else if (report.motors[name].pulses == 0U && !check.job) {
      report.warnings.push_back(name + ": no pulses on channel " + excerpt(wired->step.channel));
    } else if (!wired->dir.present()) {
      report.warnings.push_back(
          name + ": with no DIR channel, dir_setup, dir_hold and the position were not checked");
    } else if (!check.job && dir_changes[index] == 0) {
      report.warnings.push_back(
          name + ": DIR never changed, so dir_setup and dir_hold were not put to the test");
    } else if (!check.job && dir_changes[index] > 2 * report.motors[name].pulses.value_or(0) + 2) {
      report.warnings.push_back(
          name + ": DIR changed more often than STEP; are the two channels swapped?");
    }
  }
}

}  // namespace

harness::Report check_capture(const CaptureCheck& check, const harness::Scenario& scenario) {
  const std::unique_ptr<Capture> capture = open_capture(check.file, check.sample_rate_hz);
  const CaptureHeader& header = capture->header();
  const Wiring wiring = check.wiring.empty() ? wiring_by_names(header.channels) : check.wiring;
  if (wiring.empty()) {
    throw harness::InputError(
        check.file, 0,
        "say which channels are which with --motor X=STEP[,DIR[,EN]]; it has " +
            listed_channels(header.channels));
  }
  if (check.job && check.job->homings > 0) {
    if (const auto obstacle = homing_obstacle(scenario, wiring)) {
      throw harness::InputError(scenario.name, 0,
                                "the job homes, and the pins do not show where that ends, since " +
                                    *obstacle +
                                    "; home first, then capture and give the job without its G28");
    }
  }
  MotorDecoder decoder(wiring, header, check.file, scenario);
  harness::Checker checker(checker_setup(header, scenario));
  const auto trace = open_capture_trace(check, wiring, scenario);
  const auto path = check.job && check.from_zero
                        ? std::make_unique<PathWatch>(scenario, wiring, trace.get())
                        : nullptr;
  std::vector<harness::MotorPins> pins;
  const Cycles length =
      capture->read(decoder.channels(), [&](std::span<const LevelChange> changes) {
        pins.clear();
        for (const LevelChange& change : changes) {
          pins.push_back(decoder.decode(change, checker));
          if (path) path->on_pins(pins.back());
        }
        if (trace) trace->on_motor_pins(pins);
      });
  if (path) path->finish(length);
  if (trace) trace->finish(length);

  harness::Report report{
      .scenario = check.file,
      .target = "capture",
      .machine = scenario.machine.name,
      .position_source = "pins",
      .time = {.simulated_s = harness::to_seconds(length), .motion_s = decoder.motion_s()},
      .violations = checker.violations(),
      .warnings = checker.warnings()};
  for (const MotorWiring& wired : wiring) {
    harness::MotorReport& motor = report.motors[std::string(harness::motor_names[wired.motor])];
    motor = harness::motor_report(checker.figures(wired.motor), scenario.drivers[wired.motor]);
    if (!wired.dir.present()) motor.position_steps.reset();
  }
  if (check.job) judge_against_job(*check.job, path.get(), wiring, scenario.limits, report);
  warn_of_gaps(check, wiring, decoder.dir_changes(), report);
  if (!header.sample_rate_hz && header.time_step_s == 0) {
    report.warnings.emplace_back(
        "the capture does not give its sample rate, so its times were taken as exact; give "
        "--samplerate to allow for it");
  }
  return report;
}

std::optional<double> sample_rate_option(const std::string& text) {
  const std::optional<double> rate_hz = parse_sample_rate(text);
  if (rate_hz || text.empty()) return rate_hz;
  throw harness::InputError("--samplerate", 0,
                            excerpt(text) + " is no sample rate; write it as 12MHz or 12000000");
}

}  // namespace stepbench::hil
