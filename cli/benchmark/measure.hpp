// What a piece of work costs, when it is done in a process of its own.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace stepbench::cli {

// With the processes that it started and waited for.
struct Measurement {
  int exit_code = 0;  // 128 + the signal, if one ended it
  double cpu_s = 0;   // user and system
  double wall_s = 0;
  double peak_mb = 0;  // resident, of the largest process
  // The last megabyte of standard output, and the last few lines of standard error.
  std::string output;
  std::string errors;
};

// `work` returns the exit code. It has no standard input.
Measurement measure(const std::function<int()>& work);

// The first word is the program's path.
Measurement measure(const std::vector<std::string>& command);

}  // namespace stepbench::cli
