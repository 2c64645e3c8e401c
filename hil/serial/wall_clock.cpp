#include "hil/serial/wall_clock.hpp"

#include <algorithm>

namespace stepbench::hil {
namespace {

using CycleCount = std::chrono::duration<std::int64_t, std::ratio<1, harness::cycles_per_second>>;

constexpr harness::Cycles longest_sleep = 500 * harness::cycles_per_ms;

}  // namespace

harness::Cycles WallClock::now() const {
  return std::chrono::duration_cast<CycleCount>(std::chrono::steady_clock::now() - start_).count();
}

void WallClock::wait(harness::Cycles deadline, std::span<pollfd> descriptors) const {
  const harness::Cycles left = std::min(deadline - std::min(deadline, now()), longest_sleep);
  const timespec timeout{0, std::chrono::ceil<std::chrono::nanoseconds>(CycleCount(left)).count()};
  ppoll(descriptors.data(), descriptors.size(), &timeout, nullptr);
}

}  // namespace stepbench::hil
