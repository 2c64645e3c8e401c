// The report as text for a terminal.
#include <fmt/core.h>

#include <algorithm>

#include "harness/base/motor.hpp"
#include "harness/report/report.hpp"
#include "harness/report/wording.hpp"

namespace stepbench::harness {
namespace {

constexpr std::string_view unknown_cell = "-";

std::string labelled(std::string_view label, std::string_view text) {
  return text.empty() ? "" : fmt::format("  {:<10} {}\n", label, text);
}

void add_clause(std::string& text, const std::string& clause) {
  text += text.empty() ? clause : "; " + clause;
}

std::string time_line(const Report& report) {
  const TimeReport& time = report.time;
  std::string text;
  if (time.motion_s) add_clause(text, long_time(*time.motion_s) + " of motion");
  if (time.ideal_s) add_clause(text, "ideal " + long_time(*time.ideal_s));
  if (time.simulated_s) add_clause(text, fmt::format("{:.3f} s in all", *time.simulated_s));
  if (time.simulated_s && time.wall_s) text += fmt::format(", run in {:.2f} s", *time.wall_s);
  return text;
}

// "1.21 us (+0.21 us)": the shortest that was seen, and what the driver has to spare.
std::string margin_cell(const std::optional<double>& seen_ns,
                        const std::optional<double>& limit_ns) {
  constexpr double ample_ns = 100'000;
  if (!seen_ns) return std::string(unknown_cell);
  if (!limit_ns || *seen_ns - *limit_ns > ample_ns) return short_time(*seen_ns);
  return fmt::format("{} ({:+.2f})", short_time(*seen_ns), (*seen_ns - *limit_ns) / 1e3);
}

std::string position_cell(const MotorReport& motor) {
  if (!motor.position_steps) return std::string(unknown_cell);
  std::string cell = signed_with_commas(*motor.position_steps);
  if (motor.expected_steps && motor.expected_steps != motor.position_steps) {
    cell += fmt::format(" (not {})", signed_with_commas(*motor.expected_steps));
  }
  return cell;
}

TextRow motor_row(std::string_view name, const MotorReport& motor) {
  const DriverReport& driver = motor.driver;
  const std::string unknown(unknown_cell);
  return {fmt::format("{} {}", name, driver.model),
          position_cell(motor),
          motor.pulses ? with_commas(*motor.pulses) : unknown,
          motor.max_rate_hz ? fmt::format("{:.1f} kHz", *motor.max_rate_hz / 1e3) : unknown,
          margin_cell(motor.min_high_ns, driver.step_high_ns),
          margin_cell(motor.min_low_ns, driver.step_low_ns),
          margin_cell(motor.min_dir_setup_ns, driver.dir_setup_ns),
          margin_cell(motor.min_dir_hold_ns, driver.dir_hold_ns)};
}

std::string motor_table(const Report& report) {
  if (report.motors.empty()) return {};
  std::vector<TextRow> rows{{"motor", "position", "pulses", "top rate", "STEP high", "STEP low",
                             "DIR setup", "DIR hold"}};
  for (const std::string_view name : motor_names) {
    const auto motor = report.motors.find(std::string(name));
    if (motor != report.motors.end()) rows.push_back(motor_row(name, motor->second));
  }
  return text_table(rows, "  ") +
         (report.position_source == "firmware"
              ? "  (positions are the firmware's own word: no pins were watched)\n"
              : "  (the shortest times; in brackets, the margin to the driver's limit in us)\n");
}

std::string queue_line(const QueueReport& queue) {
  std::string text;
  if (queue.peak_bytes && queue.capacity_bytes) {
    text = fmt::format("at most {} of {} bytes", with_commas(*queue.peak_bytes),
                       with_commas(*queue.capacity_bytes));
  }
  if (queue.peak_moves) add_clause(text, fmt::format("moves {}", with_commas(*queue.peak_moves)));
  if (queue.underruns) add_clause(text, fmt::format("underruns {}", with_commas(*queue.underruns)));
  return text;
}

std::string in_flight_line(const InFlightReport& in_flight) {
  if (!in_flight.sent) return {};
  return fmt::format("at most {} of {}; lines sent {}; resends {}", in_flight.peak.value_or(0),
                     in_flight.capacity.value_or(0), with_commas(*in_flight.sent),
                     with_commas(in_flight.resends.value_or(0)));
}

std::string outputs_line(const Report& report) {
  std::string text;
  for (const auto& [name, output] : report.outputs) {
    if (output.changes == 0) continue;
    add_clause(text, fmt::format("{} changes {}", name, with_commas(output.changes)));
    if (output.max_skew_us) text += ", skew up to " + short_time(*output.max_skew_us * 1e3);
  }
  return text;
}

std::string drops_line(const Report& report) {
  std::string text;
  for (const auto& [name, port] : report.out_queue) {
    const std::uint64_t dropped = port.dropped.value_or(0);
    if (dropped > 0) add_clause(text, fmt::format("{} dropped {}", name, with_commas(dropped)));
  }
  return text;
}

// A capture and a virtual board are sent no job, so their PASS says less than a run's.
std::string_view unjudged_line(const Report& report) {
  if (!report.ended.empty() || report.position_source != "pins") return {};
  return report.target == "capture"
             ? "speed, acceleration and outputs; with no --job, position and path as well"
             : "position, path, speed and outputs, as a virtual board knows no job";
}

std::string findings(const Report& report) {
  std::string text;
  for (const std::string& warning : report.warnings) text += labelled("warning", warning);
  if (report.verdict != Verdict::error) text += labelled("expected", report.error);
  for (const Violation& violation : report.violations) {
    if (!is_expected(report, violation)) continue;
    text += labelled("expected", fmt::format("[{}] {}", violation.rule, message_of(violation)));
  }
  for (const std::string& failure : failures_of(report)) {
    text += labelled(failure == report.error ? "error" : "failure", failure);
  }
  return text;
}

}  // namespace

std::string headline_of(const Report& report, bool colour) {
  constexpr std::array<std::string_view, 3> words{"PASS", "FAIL", "ERROR"};
  constexpr std::array<std::string_view, 3> green_red_yellow{"32", "31", "33"};
  const auto verdict = static_cast<std::size_t>(report.verdict);
  std::string text =
      colour ? fmt::format("\033[1;{}m{}\033[0m", green_red_yellow.at(verdict), words.at(verdict))
             : std::string(words.at(verdict));
  std::string title = title_of(report);
  if (!report.machine.empty()) title += fmt::format(" ({} on {})", report.machine, report.target);
  if (!report.ended.empty() && report.ended != "finished") title += ", " + report.ended;
  return fmt::format("{} {}\n", text, printable(title));
}

std::string summary_of(const Report& report, bool colour) {
  const std::string body =
      labelled("time", time_line(report)) + labelled("slower", report.slowdown.reason) +
      labelled("queue", queue_line(report.queue)) +
      labelled("in flight", in_flight_line(report.in_flight)) +
      labelled("out-queue", drops_line(report)) + labelled("outputs", outputs_line(report)) +
      motor_table(report) + labelled("not judged", unjudged_line(report)) + findings(report);
  return headline_of(report, colour) + printable(body);
}

}  // namespace stepbench::harness
