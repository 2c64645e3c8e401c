#include "cli/profile/profile_command.hpp"

#include <algorithm>
#include <memory>

#include "cli/common/batch.hpp"
#include "cli/common/case_list.hpp"
#include "cli/common/output.hpp"
#include "cli/profile/profile_text.hpp"
#include "cli/profile/step_rate.hpp"
#include "harness/base/error.hpp"

namespace stepbench::cli {
namespace {

struct ProfileArguments {
  std::string input;
  bool max_step_rate = false;
  std::optional<unsigned> functions;
  CaseOptions options;
  OutputOptions outputs;
  BatchOptions batch;
};

void refuse_with_search(const ProfileArguments& given) {
  const OutputOptions& outputs = given.outputs;
  for (const auto& [name, value] : {std::pair{"--port", given.options.port},
                                    {"--baseline", given.options.baseline},
                                    {"--out", outputs.out},
                                    {"--junit", outputs.junit},
                                    {"--vcd", outputs.vcd},
                                    {"--perfetto", outputs.perfetto},
                                    {"--shard", given.batch.shard}}) {
    if (!value.empty()) throw harness::InputError(name, 0, "this does not go with --max-step-rate");
  }
}

int profile_input(ProfileArguments& given) {
  constexpr unsigned usual_functions = 12;
  CaseOptions& options = given.options;
  OutputOptions& outputs = given.outputs;
  outputs.json |= given.batch.control;
  if (options.target == "sim") {
    throw harness::InputError("--target", 0, "sim only assumes its timing; profile on emu or hil");
  }
  if (options.target.empty() && options.port.empty()) options.target = "emu";
  if (given.max_step_rate) {
    refuse_with_search(given);
    return find_max_step_rates(given.input, options, outputs, given.batch);
  }
  if (given.input.empty()) {
    throw harness::InputError("profile", 0, "give a scenario or a G-code file, or --max-step-rate");
  }

  std::vector<Case> cases = cases_of({given.input}, options);
  const bool many = cases.size() > 1 || cases.front().name != given.input;
  cases = place_cases(std::move(cases), outputs, given.batch.shard, many);
  const auto reports = run_cases(cases, given.batch, [&](const harness::Report& report) {
    print_report(outputs, report);
    say(outputs,
        profile_text(report.cpu, given.functions.value_or(usual_functions)) + (many ? "\n" : ""));
  });
  if (many) say(outputs, totals_of(reports));
  const int exit_code = conclude(outputs, reports);
  const auto is_timed = [](const harness::Report& report) { return report.cpu.timing.has_value(); };
  if (exit_code == exit_passed && !std::ranges::all_of(reports, is_timed)) {
    throw harness::RunError("there is no profile: on a port, only our core times its interrupts");
  }
  return exit_code;
}

}  // namespace

Command profile_command() {
  auto given = std::make_shared<ProfileArguments>();
  Command command{
      .name = "profile",
      .summary = "Run on emu, or on a board, and print what the interrupts cost",
      .footer =
          "Examples:\n"
          "  stepbench profile part.gcode --perfetto part.perfetto.json --window 1:1.1\n"
          "  stepbench profile part.gcode --firmware firmware.elf --baseline before.json\n"
          "  stepbench profile --max-step-rate --set driver.model=tmc2209",
      .options = {{"INPUT", "", "A scenario (.toml), a folder of them, or a G-code file",
                   &given->input},
                  {"--max-step-rate", "",
                   "Search for the highest step rate that passes, for 1 to 4 motors",
                   &given->max_step_rate},
                  {"--functions", "N", "How many of the costliest functions to print (12)",
                   &given->functions}},
      .run = [given] { return profile_input(*given); }};
  command.add(case_options(given->options));
  command.add(output_options(given->outputs));
  command.add(batch_options(given->batch));
  return command;
}

}  // namespace stepbench::cli
