// Ctrl-C, SIGTERM and SIGHUP as a request to stop, so that a machine is halted and results are
// kept.
#pragma once

#include <array>
#include <csignal>

namespace stepbench::cli {

// Catches them while it lives. Those that the caller of the program has ignored stay ignored.
class StopSignals {
 public:
  StopSignals();
  ~StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;

  // Whether one has come since the program started.
  static bool received();

 private:
  static constexpr std::array<int, 4> numbers{SIGINT, SIGTERM, SIGHUP, SIGPIPE};
  std::array<struct sigaction, numbers.size()> earlier_{};
};

}  // namespace stepbench::cli
