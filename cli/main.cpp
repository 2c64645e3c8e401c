// The stepbench program: its commands, in the order of --help.
#include "cli/benchmark/benchmark.hpp"
#include "cli/commands/commands.hpp"
#include "cli/hardware/commands.hpp"
#include "cli/profile/profile_command.hpp"

int main(int argc, char** argv) {
  using namespace stepbench::cli;
  const std::vector<Command> commands{
      run_command(),     sweep_command(), profile_command(),   check_command(),
      compare_command(), board_command(), image_command(),     ports_command(),
      list_command(),    new_command(),   benchmark_command(),
  };
  return dispatch(commands, argc, argv);
}
