#include "cli/common/case.hpp"

#include <fmt/core.h>

#include "cli/profile/baseline.hpp"
#include "harness/base/error.hpp"
#include "harness/report/run_folder.hpp"
#include "harness/scenario/scenario.hpp"
#include "hil/session/session.hpp"
#include "sim/board/targets.hpp"
#include "sim/emu/emu_target.hpp"

namespace stepbench::cli {
namespace {

// --firmware implies emu, and --port hil.
std::string target_of(const CaseOptions& options) {
  std::string target = options.target;
  const auto imply = [&target](const char* option, const std::string& value, const char* kind) {
    if (value.empty()) return;
    if (!target.empty() && target != kind) {
      throw harness::InputError(
          option, 0, fmt::format("this is for the target {}, but the target is {}", kind, target));
    }
    target = kind;
  };
  imply("--port", options.port, "hil");
  imply("--firmware", options.firmware, "emu");
  return target;
}

void refuse_hardware_options(const CaseOptions& options) {
  const auto refuse = [](bool given, const char* option) {
    if (given) throw harness::InputError(option, 0, "this is for a real board; give --port too");
  };
  refuse(!options.capture_with.empty(), "--capture-with");
  refuse(!options.motors.empty(), "--motor");
  refuse(!options.samplerate.empty(), "--samplerate");
}

harness::Report run_on_target(const harness::Scenario& scenario, const CaseOptions& given,
                              const harness::RunOptions& options) {
  if (scenario.target == harness::TargetKind::hil) {
    return hil::run_on_hardware(
        scenario,
        {given.port, given.live_outputs, given.capture_with, given.motors, given.samplerate},
        options);
  }
  refuse_hardware_options(given);
  return harness::run(scenario, *make_simulated_target(scenario), options);
}

}  // namespace

std::unique_ptr<harness::Target> make_simulated_target(const harness::Scenario& scenario) {
  if (scenario.target == harness::TargetKind::emu) {
    return sim::make_emu_target(scenario.machine, scenario.firmware);
  }
  return sim::make_sim_target(harness::settings_block(scenario.machine), scenario.interrupt_cycles);
}

harness::Scenario load_scenario(const std::filesystem::path& input, const CaseOptions& options) {
  std::vector<std::string> overrides;
  const auto add = [&overrides](const std::string& key, const std::string& value) {
    if (!value.empty()) overrides.push_back(key + '=' + value);
  };
  add("machine", options.machine);
  add("firmware", options.firmware);
  add("target", target_of(options));
  overrides.insert(overrides.end(), options.sets.begin(), options.sets.end());
  return input.empty() ? harness::default_scenario(overrides)
                       : harness::load_scenario(input, overrides);
}

harness::Report with_outputs(const OutputOptions& outputs,
                             const std::function<harness::Report(const harness::Exports&)>& body) {
  harness::Exports exports = exports_of(outputs);
  if (outputs.out.empty()) return body(exports);

  harness::RunFolder folder(outputs.out);
  exports.trace_dir = folder.work_dir();
  harness::Report report = body(exports);
  try {
    const std::filesystem::path place = folder.commit(report);
    if (place != outputs.out) {
      report.warnings.push_back(
          fmt::format("{} keeps the earlier run; this one is in {}", outputs.out, place.string()));
    }
  } catch (const harness::RunError& error) {
    if (report.verdict != harness::Verdict::error) report.error = error.what();
    report.verdict = harness::Verdict::error;
  }
  return report;
}

harness::Report run_here(
    const Case& one, const std::function<harness::Request(const harness::Progress&)>& progress) {
  try {
    harness::Scenario scenario = load_scenario(one.input, one.options);
    if (!one.name.empty()) scenario.name = one.name;
    harness::RunOptions options{.on_progress = progress};
    options.before_verdict = [&one, check = baseline_check(one.options)](harness::Report& report) {
      report.varied = one.varied;
      if (check) check(report);
    };
    return with_outputs(one.outputs, [&](const harness::Exports& exports) {
      options.exports = exports;
      return run_on_target(scenario, one.options, options);
    });
  } catch (const harness::InputError& error) {
    harness::Report report = error_report(one, error.what());
    report.bad_input = true;
    return report;
  } catch (const std::bad_alloc&) {
    return error_report(one, "the run ran out of memory");
  } catch (const std::exception& error) {
    return error_report(one, error.what());
  }
}

harness::Report error_report(const Case& one, const std::string& error) {
  return {.scenario = one.name, .varied = one.varied, .error = error};
}

}  // namespace stepbench::cli
