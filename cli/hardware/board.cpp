// stepbench board
#include <fmt/core.h>

#include <memory>

#include "cli/common/case.hpp"
#include "cli/common/output.hpp"
#include "cli/common/stop_signals.hpp"
#include "cli/hardware/commands.hpp"
#include "harness/base/error.hpp"
#include "harness/report/output_file.hpp"
#include "harness/report/verdict.hpp"
#include "hil/board/virtual_board.hpp"

namespace stepbench::cli {
namespace {

struct BoardArguments {
  std::string link;
  std::string rmi;
  CaseOptions options;
  OutputOptions outputs;
};

harness::Scenario board_scenario(const BoardArguments& given) {
  if (given.link.empty() == given.rmi.empty()) {
    throw harness::InputError("board", 0, "give either --link PATH or --rmi ADDRESS:PORT");
  }
  CaseOptions options = given.options;
  if (!given.rmi.empty()) {
    if (!options.firmware.empty()) {
      throw harness::InputError("--firmware", 0,
                                "the stand-in controller moves with our core only");
    }
    options.sets.insert(options.sets.begin(), "link.baud=921600");
  } else if (options.target.empty()) {
    options.target = "emu";
  }
  harness::Scenario scenario = load_scenario({}, options);
  if (scenario.target == harness::TargetKind::hil) {
    throw harness::InputError("--target", 0, "a virtual board is sim or emu");
  }
  harness::check_expectations(scenario.expect);
  scenario.name = given.link + given.rmi;
  return scenario;
}

int serve(const BoardArguments& given) {
  const harness::Scenario scenario = board_scenario(given);
  harness::check_writable(given.outputs.junit);
  // A shell starts `stepbench board &` with SIGINT ignored, and a script still expects it to work.
  std::signal(SIGINT, SIG_DFL);
  const StopSignals signals;
  hil::BoardSetup setup{.link = given.link, .stop_asked = StopSignals::received};
  if (!given.rmi.empty()) setup.rmi = hil::rmi::parse_address(given.rmi);
  setup.on_ready = [&given](const std::string& port) {
    say(given.outputs,
        fmt::format("Ready on {}\nCtrl-C ends the board, and gives its verdict.\n", port));
  };
  const auto target = make_simulated_target(scenario);
  const harness::Report report = with_outputs(given.outputs, [&](const harness::Exports& exports) {
    setup.exports = exports;
    harness::Report served = hil::serve_board(scenario, *target, setup);
    harness::give_verdict(served, scenario.expect);
    return served;
  });
  print_report(given.outputs, report);
  return conclude(given.outputs, {report});
}

}  // namespace

Command board_command() {
  auto given = std::make_shared<BoardArguments>();
  Command command{
      .name = "board",
      .summary = "Be a board on a pseudo-terminal, or a robot controller, in real time",
      .footer =
          "Examples:\n"
          "  stepbench board --link /tmp/smoothie --out runs/sender\n"
          "  stepbench board --rmi 127.0.0.1:16001",
      .options = {{"--link", "PATH", "The serial port to make, for any G-code sender",
                   &given->link},
                  {"--rmi", "ADDRESS:PORT", "Listen here as a FANUC controller; port 0 picks one",
                   &given->rmi},
                  {"--firmware", "FILE", "An ELF or .bin for the LPC1769 (default: our core)",
                   &given->options.firmware},
                  {"--target", "sim|emu", "Default: emu for --link, sim for --rmi",
                   &given->options.target}},
      .run = [given] { return serve(*given); }};
  command.add(machine_options(given->options));
  command.add(output_options(given->outputs));
  return command;
}

}  // namespace stepbench::cli
