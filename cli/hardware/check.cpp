// stepbench check
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <memory>

#include "cli/common/case.hpp"
#include "cli/common/output.hpp"
#include "cli/hardware/commands.hpp"
#include "harness/base/error.hpp"
#include "harness/report/output_file.hpp"
#include "harness/report/verdict.hpp"
#include "hil/capture/capture_check.hpp"

namespace stepbench::cli {
namespace {

struct CheckArguments {
  std::string capture;
  std::string driver;
  std::string job;
  CaseOptions options;
  OutputOptions outputs;
};

harness::Report checked_report(const CheckArguments& given) {
  const auto start = std::chrono::steady_clock::now();
  CaseOptions options = given.options;
  if (!given.driver.empty())
    options.sets.insert(options.sets.begin(), "driver.model=" + given.driver);
  const harness::Scenario scenario = load_scenario(given.job, options);
  harness::check_expectations(scenario.expect);
  hil::CaptureCheck check{.file = given.capture,
                          .wiring = hil::parse_wiring(options.motors),
                          .sample_rate_hz = hil::sample_rate_option(options.samplerate)};
  if (!given.job.empty()) check.job = harness::survey_job(scenario.job, scenario.machine);
  return with_outputs(given.outputs, [&](const harness::Exports& exports) {
    check.trace_dir = exports.trace_dir;
    harness::Report report = hil::check_capture(check, scenario);
    const bool has_pulses = std::ranges::any_of(report.motors, [](const auto& motor) {
      return motor.second.pulses != 0U || motor.second.max_rate_hz;  // the latter, of homing too
    });
    if (!has_pulses && report.violations.empty()) {
      throw harness::InputError(given.capture, 0,
                                "no STEP channel has a pulse, so there is nothing to check; see "
                                "that --motor names the right channels");
    }
    report.time.wall_s =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    harness::give_verdict(report, scenario.expect);
    return report;
  });
}

int check(const CheckArguments& given) {
  harness::check_writable(given.outputs.junit);
  harness::Report report{.scenario = given.capture, .target = "capture"};
  try {
    report = checked_report(given);
  } catch (const harness::InputError& error) {
    report.error = error.what();
    report.bad_input = true;
  }
  print_report(given.outputs, report);
  return conclude(given.outputs, {report});
}

}  // namespace

Command check_command() {
  auto given = std::make_shared<CheckArguments>();
  Command command{
      .name = "check",
      .summary = "Check a logic analyser's capture of STEP and DIR pins",
      .footer =
          "Example:\n"
          "  stepbench check board.sr --motor X=0,1 --motor Y=2,3 --driver drv8825",
      .options = {{"CAPTURE", "", "sigrok's .sr, a VCD, or Saleae's or sigrok's CSV",
                   &given->capture, true},
                  {"--motor", "X=STEP[,DIR[,EN]]", "A motor's channels; a trailing ! inverts one",
                   &given->options.motors},
                  {"--driver", "NAME", "The stepper driver whose limits apply (default a4988)",
                   &given->driver},
                  {"--job", "FILE", "The G-code that ran, to check path and position too",
                   &given->job},
                  {"--samplerate", "HZ", "For a capture that lacks it: 12MHz",
                   &given->options.samplerate}},
      .run = [given] { return check(*given); }};
  command.add(machine_options(given->options));
  for (const Option& option : output_options(given->outputs)) {
    const std::string& name = option.names;
    if (name == "--json" || name == "--out" || name == "--junit") command.add({option});
  }
  return command;
}

}  // namespace stepbench::cli
