// What a run leaves on disk besides its report.
#pragma once

#include <filesystem>

#include "harness/base/time.hpp"

namespace stepbench::harness {

struct TimeWindow {
  Cycles from = 0;
  Cycles to = never;
};

// An empty path means that the file is not wanted.
struct Exports {
  std::filesystem::path trace_dir;  // a RunFolder's work_dir()
  std::filesystem::path vcd;
  std::filesystem::path perfetto;
  TimeWindow window;  // of the VCD and the Perfetto file
};

}  // namespace stepbench::harness
