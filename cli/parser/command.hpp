// A subcommand, described as plain data so that only one file has to compile CLI11.
//
// To add one: write a function that returns a Command, and list it in cli/main.cpp.
//
//   Command ports_command() {
//     auto all = std::make_shared<bool>();
//     return {.name = "ports",
//             .summary = "List the serial ports",
//             .options = {{"--all", "", "Also those that nothing answers on", all.get()}},
//             .run = [all] { return list_ports(*all); }};
//   }
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace stepbench::cli {

enum ExitCode : int { exit_passed, exit_failed, exit_bad_input, exit_not_completed };

struct Option {
  std::string names;       // "--json" or "-o,--output"; with no dash, a positional argument
  std::string value_name;  // for --help: "FILE"
  std::string help;
  // A bool is a flag. A vector may repeat, or as a positional argument takes all that are left.
  std::variant<bool*, std::string*, std::vector<std::string>*, std::optional<double>*,
               std::optional<unsigned>*>
      value;
  bool required = false;
};

struct Command {
  std::string name;
  std::string summary;
  std::string footer;  // examples, at the end of --help
  std::vector<Option> options;
  // Returns the exit code. An InputError is printed and gives 2; any other exception gives 3.
  std::function<int()> run;

  void add(const std::vector<Option>& more) {
    options.insert(options.end(), more.begin(), more.end());
  }
};

// Parses the arguments, runs the command that they name, and returns the exit code.
int dispatch(const std::vector<Command>& commands, int argc, char** argv);

}  // namespace stepbench::cli
