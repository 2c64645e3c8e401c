// The commands for real boards, their captures, and the virtual board.
#pragma once

#include "cli/parser/command.hpp"

namespace stepbench::cli {

Command check_command();
Command board_command();
Command compare_command();
Command image_command();
Command ports_command();

}  // namespace stepbench::cli
