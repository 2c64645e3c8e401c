// stepbench profile
#pragma once

#include "cli/parser/command.hpp"

namespace stepbench::cli {

Command profile_command();

}  // namespace stepbench::cli
