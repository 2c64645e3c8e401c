// Real time, in the cycles that every run counts.
#pragma once

#include <poll.h>

#include <chrono>
#include <span>

#include "harness/base/time.hpp"

namespace stepbench::hil {

class WallClock {
 public:
  harness::Cycles now() const;

  // Sleeps until a descriptor is ready, a signal comes, or `deadline`.
  void wait(harness::Cycles deadline, std::span<pollfd> descriptors) const;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace stepbench::hil
