#include "hil/session/session.hpp"

#include <fmt/core.h>

#include "harness/base/error.hpp"
#include "harness/scenario/scenario.hpp"
#include "hil/rmi/rmi_device.hpp"
#include "hil/rmi/socket_target.hpp"
#include "hil/serial/serial_target.hpp"
#include "hil/session/analyser.hpp"
#include "hil/session/measured_profile.hpp"
#include "hil/session/output_guard.hpp"
#include "hil/session/starting_point.hpp"

namespace stepbench::hil {
namespace {

using harness::InputError;
using Kind = harness::Event::Kind;

// Found out before the port is opened, and not with the machine in motion.
void refuse_model_faults(const harness::Scenario& scenario, bool is_robot) {
  for (const harness::Event& event : scenario.events) {
    const auto is = [&](auto... kinds) { return ((event.kind == kinds) || ...); };
    if (is(Kind::kill, Kind::reset, Kind::set_pin, Kind::block_interrupts) ||
        (is_robot && is(Kind::link_down, Kind::link_up, Kind::stop_reading))) {
      event.origin.fail(fmt::format("'{}' cannot be done to {}; run this scenario on sim or emu",
                                    harness::event_name(event.kind),
                                    is_robot ? "a robot" : "a real board"));
    }
  }
  // A damaged byte may be Ctrl-X's or a digit's, and the checksum misses one damaged line in 256.
  const harness::LinkSettings& link = scenario.link;
  if (link.drop_rate > 0 || link.corrupt_rate > 0) {
    throw InputError(scenario.name, 0,
                     "link.drop_rate and link.corrupt_rate could send a real machine astray; run "
                     "this scenario on sim or emu");
  }
}

harness::Report run_on_robot(const harness::Scenario& scenario, const Connection& connection,
                             harness::RunOptions options) {
  if (!connection.capture_with.empty()) {
    throw InputError("--capture-with", 0, "this is for a board; a robot has no STEP pins");
  }
  const rmi::Address address = rmi::parse_address(connection.port);
  const auto target = rmi::connect_to_controller(address, scenario.host.timeout_s);
  options.make_device = [&scenario](harness::Target& channel) {
    return rmi::make_rmi_device(channel, scenario);
  };
  options.before_verdict = [next = options.before_verdict](harness::Report& report) {
    if (report.error.empty() && report.ended == "finished" && !report.motors["X"].position_steps) {
      report.error = "the job has no move in X, Y or Z, so nothing could be checked on the robot";
    }
    if (next) next(report);
  };
  return harness::run(scenario, *target, options);
}

harness::Report run_on_board(const harness::Scenario& scenario, const Connection& connection,
                             harness::RunOptions options) {
  // A bad job is refused before the board hears anything.
  const harness::JobSurvey job = harness::survey_job(scenario.job, scenario.machine);
  std::optional<Analyser> analyser;
  if (!connection.capture_with.empty()) analyser.emplace(connection, scenario, job);
  const auto target = open_serial_target(connection.port, scenario.link.baud);
  StartingPoint standing = prepare_board(*target, scenario);
  options.prepare_reader = [&standing](harness::Interpreter& reader, const harness::Steps& steps) {
    standing.steps = steps;
    standing.apply_to(reader);
  };
  if (analyser) analyser->start();
  const harness::Cycles start = target->now();

  OutputGuard guard(scenario.machine);
  if (!connection.live_outputs) {
    options.filter_line = [&guard](harness::JobLine& line) { guard.disarm(line); };
  }
  MeasuredProfile meter;
  options.on_profile = [&meter](std::span<const std::uint8_t> buffer) { meter.add(buffer); };
  options.before_verdict = [&, next = options.before_verdict](harness::Report& report) {
    report.cpu = meter.profile(target->now() - start);
    if (const auto notice = guard.notice()) report.warnings.push_back(*notice);
    if (standing.warning && report.error.empty()) report.warnings.push_back(*standing.warning);
    if (analyser) analyser->merge_into(report, standing, options.exports.trace_dir);
    if (report.firmware == "unknown" && !analyser && report.error.empty()) {
      report.error =
          "the job was sent, but nothing could be checked: this firmware tells no position. "
          "Watch its pins with --capture-with";
    }
    if (next) next(report);
  };
  return harness::run(scenario, *target, options);
}

}  // namespace

harness::Report run_on_hardware(const harness::Scenario& scenario, const Connection& connection,
                                harness::RunOptions options) {
  if (connection.port.empty()) {
    throw InputError(scenario.name, 0,
                     "the target hil needs --port; 'stepbench ports' lists the ports");
  }
  if (connection.capture_with.empty() &&
      !(connection.motors.empty() && connection.samplerate.empty())) {
    throw InputError("--motor and --samplerate", 0,
                     "these are an analyser's; give --capture-with too");
  }
  if (!options.exports.vcd.empty()) {
    throw InputError("--vcd", 0,
                     "a port gives no pins; --capture-with and --out keep an analyser's");
  }
  const bool is_robot = connection.port.starts_with(rmi::scheme);
  refuse_model_faults(scenario, is_robot);
  return (is_robot ? run_on_robot : run_on_board)(scenario, connection, std::move(options));
}

}  // namespace stepbench::hil
