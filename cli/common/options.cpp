#include "cli/common/options.hpp"

#include <fmt/core.h>

#include "harness/base/error.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/text/words.hpp"

namespace stepbench::cli {
namespace {

harness::TimeWindow parse_window(const std::string& text) {
  const auto time_at = [&text](std::string_view part, harness::Cycles if_empty) {
    if (part.empty()) return if_empty;
    const auto seconds = harness::parse_number(part);
    if (!seconds || *seconds < 0 || *seconds > harness::max_simulated_s) {
      throw harness::InputError(
          "--window " + text, 0,
          fmt::format("{} is not a time in seconds, from 0 to 30 days", harness::in_quotes(part)));
    }
    return harness::from_seconds(*seconds);
  };
  const std::size_t colon = text.find(':');
  if (colon != std::string::npos) {
    const harness::TimeWindow window{time_at(text.substr(0, colon), 0),
                                     time_at(text.substr(colon + 1), harness::never)};
    if (window.from < window.to) return window;
  }
  throw harness::InputError("--window " + text, 0,
                            "write FROM:TO in seconds, with FROM the earlier, such as 0.4:0.5");
}

}  // namespace

std::vector<Option> machine_options(CaseOptions& options) {
  return {{"--machine", "NAME|FILE",
           "printer (the default), laser, mill, corexy, delta, or a Smoothieware config",
           &options.machine},
          {"--set", "KEY=VALUE", "Override a key of the scenario; may repeat", &options.sets}};
}

std::vector<Option> case_options(CaseOptions& options) {
  std::vector<Option> all = machine_options(options);
  all.insert(
      all.end(),
      {{"--target", "sim|emu|hil", "What runs the firmware; the default is sim", &options.target},
       {"--firmware", "FILE", "An ELF or .bin for the LPC1769; implies emu", &options.firmware},
       {"--port", "DEVICE", "A serial port, or rmi://HOST[:PORT]; implies hil", &options.port},
       {"--live-outputs", "", "Let a real board turn on heaters, the laser and the spindle",
        &options.live_outputs},
       {"--capture-with", "DRIVER", "Watch a real board's pins with this sigrok driver",
        &options.capture_with},
       {"--motor", "X=STEP[,DIR[,EN]]", "The analyser's channels for a motor; may repeat",
        &options.motors},
       {"--samplerate", "HZ", "The analyser's sample rate", &options.samplerate},
       {"--baseline", "REPORT", "Fail if interrupt cycles or RAM grew since this report",
        &options.baseline},
       {"--tolerance", "PERCENT", "The growth that --baseline allows",
        &options.tolerance_percent}});
  return all;
}

std::vector<Option> output_options(OutputOptions& options) {
  return {
      {"--json", "", "Print each report as a line of JSON; all else goes to standard error",
       &options.json},
      {"--out", "DIR", "Keep report.json, and the trace that stepbench-gui opens", &options.out},
      {"--junit", "FILE", "Write the results as JUnit XML", &options.junit},
      {"--vcd", "FILE", "Write the pins for PulseView or GTKWave", &options.vcd},
      {"--perfetto", "FILE", "Write a timeline for ui.perfetto.dev", &options.perfetto},
      {"--window", "FROM:TO", "Limit --vcd and --perfetto to these seconds", &options.window}};
}

std::vector<Option> batch_options(BatchOptions& options) {
  return {{"-j,--jobs", "N", "Cases side by side; the default is one a core", &options.jobs},
          {"--shard", "I/N", "Run only the Ith of N shares of the cases", &options.shard},
          {"--timeout", "SECONDS", "End a case that takes longer than this, in wall time",
           &options.timeout_s},
          {"--control", "", "Print progress as JSON, and read pause, resume and stop",
           &options.control}};
}

harness::Exports exports_of(const OutputOptions& options) {
  harness::Exports exports{.vcd = options.vcd, .perfetto = options.perfetto};
  if (!options.vcd.empty() &&
      exports.vcd.lexically_normal() == exports.perfetto.lexically_normal()) {
    throw harness::InputError("--perfetto", 0, "--vcd names the same file; give each its own");
  }
  if (options.window.empty()) return exports;
  exports.window = parse_window(options.window);
  if (options.vcd.empty() && options.perfetto.empty()) {
    throw harness::InputError("--window", 0, "it limits --vcd and --perfetto; give one of them");
  }
  return exports;
}

}  // namespace stepbench::cli
