// `stepbench benchmark`: how fast the bench itself is.
#pragma once

#include "cli/parser/command.hpp"

namespace stepbench::cli {

Command benchmark_command();

}  // namespace stepbench::cli
