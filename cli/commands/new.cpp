// stepbench new
#include <fmt/core.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/output.hpp"
#include "harness/base/error.hpp"
#include "harness/config/builtin.hpp"
#include "harness/config/machine.hpp"
#include "harness/report/output_file.hpp"

namespace stepbench::cli {
namespace {

constexpr std::string_view starter_job = R"(gcode = """
G21 G90
G1 X20 F3000
G1 Y20
G1 X0
G1 Y0
"""
# job = "part.gcode"          # a file, in the place of `gcode`; relative to this scenario)";

constexpr std::string_view starter_scenario =
    R"(# A stepbench scenario. Run it with: stepbench run FILE
# Only `gcode` or `job` is required. `--set KEY=VALUE` overrides any key.
version = 1
machine = {}           # `stepbench list machines`, or a Smoothieware config file
{}

[config]                      # what the firmware is told: any Smoothieware key
# acceleration = 1500
# microseconds_per_step_pulse = 2

[driver]                      # what the judge demands; [driver.X] sets one motor
model = "a4988"               # `stepbench list drivers`
# step_high_ns = 1000

[link]
# baud = 115200
# latency_ms = 2              # also jitter_ms, and drop_rate and corrupt_rate for each byte

[host]
# window = "completed"        # a line is in flight until its last step, not only until its `ok`
# capacity = 8                # lines in flight

# [[event]]
# at_ms = 500                 # from the first line sent; or at_line
# do = "stop"                 # pause, resume, kill, reset, link_down, block_interrupts, ...

[expect]                      # any key of the report: `stepbench list keys`
violations = []               # the rules that must fire; any other fails the run
# "queue.underruns" = 0
# "time.motion_s" = {{ max = 2.1 }}
)";

struct NewArguments {
  std::string file;
  std::string machine = "printer";
  std::string job;
};

// Paths in a scenario are relative to it.
std::string path_from(const std::filesystem::path& scenario, const std::string& path) {
  namespace fs = std::filesystem;
  if (!fs::is_regular_file(path)) throw harness::InputError(path, 0, "there is no such file");
  if (fs::path(path).is_absolute() || !scenario.has_parent_path()) return path;
  return fs::proximate(path, fs::absolute(scenario).parent_path());
}

int write_starter(const NewArguments& given) {
  harness::load_machine(given.machine);
  const bool builtin = harness::machine_folder.has(given.machine);
  // A JSON string is a TOML string too.
  const std::string text = fmt::format(
      starter_scenario,
      harness::json_string(builtin ? given.machine : path_from(given.file, given.machine)),
      given.job.empty() ? std::string(starter_job)
                        : "job = " + harness::json_string(path_from(given.file, given.job)));
  if (given.file.empty()) {
    put(stdout, text);
  } else if (std::filesystem::exists(given.file)) {
    throw harness::InputError(given.file, 0, "it exists already; give another name");
  } else if (std::filesystem::path(given.file).extension() != ".toml") {
    throw harness::InputError(given.file, 0, "a scenario's name ends in .toml");
  } else {
    harness::write_whole_file(given.file, text);
    put(stdout, fmt::format("Wrote {0}. Run it with: stepbench run {0}\n", given.file));
  }
  return conclude({}, {});
}

}  // namespace

Command new_command() {
  auto given = std::make_shared<NewArguments>();
  return {
      .name = "new",
      .summary = "Write a commented scenario to start from",
      .footer = "Example:\n  stepbench new mine.toml --machine mill --job part.gcode",
      .options = {{"FILE", "", "Where to write it; the default is standard output", &given->file},
                  {"--machine", "NAME|FILE", "The default is printer", &given->machine},
                  {"--job", "FILE", "A G-code file, in the place of the example", &given->job}},
      .run = [given] { return write_starter(*given); }};
}

}  // namespace stepbench::cli
