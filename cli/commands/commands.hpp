// The commands that run, list and start scenarios.
#pragma once

#include "cli/parser/command.hpp"

namespace stepbench::cli {

Command run_command();
Command sweep_command();
Command list_command();
Command new_command();

}  // namespace stepbench::cli
