#include "cli/parser/command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>
#include <cmath>
#include <csignal>
#include <iostream>

#include "harness/base/error.hpp"

namespace stepbench::cli {
namespace {

constexpr int help_column = 30;

constexpr const char* program_footer =
    "Examples:\n"
    "  stepbench run part.gcode --machine mill    judge a job on a built-in machine\n"
    "  stepbench new > mine.toml                  start a scenario of your own\n"
    "  stepbench run --help                       the options of one command\n\n"
    "Exit codes: 0 passed; 1 a check or an expectation failed; 2 bad input or usage;\n"
    "3 the run could not be completed.";

struct OptionAdder {
  CLI::App& app;
  const Option& option;

  CLI::Option* operator()(bool* flag) const {
    return app.add_flag_callback(
        option.names, [flag] { *flag = true; }, option.help);
  }

  CLI::Option* operator()(std::string* text) const {
    return app.add_option(option.names, *text, option.help);
  }

  CLI::Option* operator()(std::vector<std::string>* list) const {
    // One value each time, so that `--set a=1 job.gcode` leaves the job to be the input.
    const bool positional = option.names.front() != '-';
    return app.add_option(option.names, *list, option.help)->allow_extra_args(positional);
  }

  template <class Number>
  CLI::Option* operator()(std::optional<Number>* number) const {
    const auto parse = [number](const CLI::results_t& words) {
      const std::string& word = words.front();
      Number value{};
      const auto [end, problem] = std::from_chars(word.data(), word.data() + word.size(), value);
      *number = value;
      return problem == std::errc{} && end == word.data() + word.size() && std::isfinite(value);
    };
    return app.add_option(option.names, parse, option.help);
  }
};

void describe(CLI::App& program, const Command& command) {
  CLI::App* app = program.add_subcommand(command.name, command.summary);
  app->footer(command.footer);
  for (const Option& option : command.options) {
    CLI::Option* added = std::visit(OptionAdder{*app, option}, option.value);
    added->type_name(option.value_name)->required(option.required);
  }
}

int run_guarded(const Command& command) {
  try {
    return command.run();
  } catch (const harness::InputError& error) {
    std::cerr << error.what() << '\n';
    return exit_bad_input;
  } catch (const std::exception& error) {
    std::cerr << "stepbench: " << error.what() << '\n';
    return exit_not_completed;
  }
}

}  // namespace

int dispatch(const std::vector<Command>& commands, int argc, char** argv) {
  // A limit on file size is then an error that can be reported, as a full disk is.
  std::signal(SIGXFSZ, SIG_IGN);
  CLI::App program("Checks that a motion firmware's pins do what the G-code says, in time.",
                   "stepbench");
  program.set_version_flag("--version", "stepbench " STEPBENCH_VERSION);
  program.get_formatter()->column_width(help_column);
  program.require_subcommand(0, 1);
  for (const Command& command : commands) describe(program, command);
  program.footer(program_footer);
  try {
    program.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? exit_passed : exit_bad_input;
  }
  for (const Command& command : commands) {
    if (program.got_subcommand(command.name)) return run_guarded(command);
  }
  std::cerr << program.help();
  return exit_bad_input;
}

}  // namespace stepbench::cli
