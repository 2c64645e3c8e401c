// From a session that has ended to its report.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "harness/run/session.hpp"
#include "harness/streamer/gcode_device.hpp"
#include "harness/streamer/slowdown.hpp"

namespace stepbench::harness {

Report Session::report() {
  const Streamer::State state = streamer_.state();
  const bool complete = state == Streamer::State::complete && cut_ == Cut::none;
  const bool at_rest = !device_lost_ && !streamer_.busy();
  try {
    if (at_rest) streamer_.close();
  } catch (const RunError& error) {
    observation_.on_warning(error.what());
  }
  if (error_.empty()) {
    for (const Event* event : script_.left()) {
      observation_.on_warning(described(*event) + " was never reached");
    }
  }

  const DeviceFigures figures = device_->figures();
  Report report = observation_.report(target_, complete);
  report.error = error_;
  report.ended = ended_;
  report.time.ideal_s = survey_.ideal_s;
  add_link_figures(report, figures);
  if (judge_ == nullptr) {
    add_firmware_positions(report, figures, complete);
  } else if (at_rest && !was_reset_ && (complete || device_->status().aborted)) {
    // After a reset the firmware counts from 0 again, and the pins do not.
    std::ranges::copy(check_reported_position(figures, judge_->position_steps(), now()),
                      std::back_inserter(report.violations));
  }
  if (ended_ == "finished") {
    report.slowdown = explain_slowdown(scenario_, report, streamer_.figures().stages);
  }
  std::ranges::stable_sort(report.violations, {}, &Violation::time_s);
  observation_.recording().finish(now(), report);
  return report;
}

void Session::add_link_figures(Report& report, const DeviceFigures& figures) const {
  const StreamFigures stream = streamer_.figures();
  report.firmware = figures.firmware;
  report.in_flight = {stream.capacity, stream.peak, stream.sent, stream.completed, figures.resends};
  report.link = {figures.bytes_sent, figures.bytes_received, link_.harm().dropped,
                 link_.harm().corrupted, figures.overflow_events};
  for (const auto& [name, port] : figures.out_queue) {
    report.out_queue[name] = {port.high_water, port.dropped};
  }
  if (const auto& last = figures.telemetry; last && !report.queue.capacity_bytes) {
    report.queue = {figures.queue_capacity_bytes, last->queue_peak_bytes, last->queue_peak_moves,
                    last->underruns};
  }
  std::ranges::copy(figures.violations, std::back_inserter(report.violations));
  std::ranges::copy(figures.warnings, std::back_inserter(report.warnings));
}

void Session::add_firmware_positions(Report& report, const DeviceFigures& figures, bool complete) {
  std::string untold;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const std::optional<std::int64_t>& position = figures.position_steps[motor];
    if (!scenario_.machine.motors[motor].present()) continue;
    const std::string name(motor_names[motor]);
    MotorReport& row = report.motors[name];
    row.position_steps = position;
    if (!complete) continue;
    if (survey_.pulses[motor] > 0 && !position) untold += (untold.empty() ? "" : ", ") + name;
    const std::int64_t expected = feed_.interpreter().steps()[motor];
    row.expected_steps = expected;
    const auto error = static_cast<double>(std::abs(position.value_or(expected) - expected));
    if (error <= scenario_.limits.position_steps) continue;
    report.violations.push_back(
        {.rule = "position",
         .motor = name,
         .time_s = to_seconds(now()),
         .measured = error,
         .limit = scenario_.limits.position_steps,
         .unit = "steps",
         .what = fmt::format("the firmware says it ended at {} steps, the job ends at {}",
                             position.value_or(0), expected),
         .advice = "Check that --machine has the board's settings."});
  }
  report.position_source = "firmware";
  report.warnings.emplace_back(no_pins_warning);
  if (!untold.empty())
    report.warnings.push_back(
        "the job moves these motors, and the firmware does not tell where they end: " + untold);
}

}  // namespace stepbench::harness
