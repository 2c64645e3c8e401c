// The stepbench program: its commands, in the order of --help.
#include "cli/parser/command.hpp"

int main(int argc, char** argv) {
  using namespace stepbench::cli;
  const std::vector<Command> commands{};
  return dispatch(commands, argc, argv);
}
