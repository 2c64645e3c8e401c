// The stepbench program: its commands, in the order of --help.
#include "cli/benchmark/benchmark.hpp"
#include "cli/commands/commands.hpp"
#include "cli/profile/profile_command.hpp"
#include "cli/hardware/commands.hpp"

int main(int argc, char** argv) {
  using namespace stepbench::cli;
  const std::vector<Command> commands{
      run_command(),  sweep_command(), profile_command(),
      list_command(), new_command(),   benchmark_command(),
      run_command(),   sweep_command(), check_command(), compare_command(), board_command(),
      image_command(), ports_command(), list_command(),  new_command(),
  };
  return dispatch(commands, argc, argv);
}
