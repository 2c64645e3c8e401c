// stepbench run
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/batch.hpp"
#include "cli/common/case_list.hpp"
#include "cli/common/output.hpp"

namespace stepbench::cli {
namespace {

struct RunArguments {
  std::vector<std::string> inputs;
  bool verbose = false;
  CaseOptions options;
  OutputOptions outputs;
  BatchOptions batch;
};

int run_inputs(RunArguments& given) {
  OutputOptions& outputs = given.outputs;
  outputs.json |= given.batch.control;
  std::vector<Case> cases = cases_of(given.inputs, given.options);
  const bool many = cases.size() > 1 || cases.front().name != given.inputs.front();
  cases = place_cases(std::move(cases), outputs, given.batch.shard, many);

  const auto print = many && !given.verbose ? print_brief : print_report;
  const std::vector<harness::Report> reports =
      run_cases(cases, given.batch, [&](const harness::Report& report) { print(outputs, report); });
  if (many || cases.empty()) say(outputs, totals_of(reports));
  return conclude(outputs, reports);
}

}  // namespace

Command run_command() {
  auto given = std::make_shared<RunArguments>();
  Command command{
      .name = "run",
      .summary = "Run scenarios or G-code files, and judge the pins",
      .footer =
          "Examples:\n"
          "  stepbench run part.gcode --machine mill --set driver.model=dm542\n"
          "  stepbench run mine.toml --out runs/mine --vcd mine.vcd --window 0.4:0.5\n"
          "  stepbench run scenarios --junit results.xml",
      .options = {{"INPUT", "", "A scenario (.toml), a folder of them, or a G-code file",
                   &given->inputs, true}},
      .run = [given] { return run_inputs(*given); }};
  command.add(case_options(given->options));
  command.add(output_options(given->outputs));
  command.add(batch_options(given->batch));
  command.add(
      {{"-v,--verbose", "", "Print each case's whole summary in a batch", &given->verbose}});
  return command;
}

}  // namespace stepbench::cli
