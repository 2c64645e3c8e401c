// Where a piece of the user's input came from.
#pragma once

#include <cstddef>
#include <string>

#include "harness/base/error.hpp"

namespace stepbench::harness {

struct Origin {
  std::string file;      // or an option, such as "--set host.capacity"
  std::size_t line = 0;  // 0: the whole file

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(file, line, cause); }
};

}  // namespace stepbench::harness
