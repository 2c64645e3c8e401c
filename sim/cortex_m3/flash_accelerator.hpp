// The LPC1769's flash accelerator: what a read of the flash has to wait.
#pragma once

#include <array>
#include <cstdint>

#include "sim/cortex_m3/timing.hpp"

namespace stepbench::sim::m3 {

inline constexpr std::uint32_t flash_size = 512 * 1024;

// Code and data share eight buffers of one 128-bit line each. Each fetch of code starts a prefetch
// of the next line, which a miss aborts. NXP does not say which buffer is replaced; here it is the
// one that was filled first.
class FlashAccelerator {
 public:
  static constexpr unsigned line_bytes = 16;
  static constexpr unsigned buffers = 8;

  // As FLASHCFG sets it; 1 is a flash with no wait states.
  void set_access_clocks(unsigned clocks) { wait_states_ = clocks - 1; }
  void empty() { fills_ += buffers; }

  // Both return the time at which the CPU can go on.
  Clocks read(std::uint32_t address, Clocks now) {
    const std::uint32_t line = address / line_bytes;
    if (holds(line)) return line == prefetched_line_ && now < prefetched_at_ ? prefetched_at_ : now;
    if (now < prefetched_at_) {
      filled_as_[prefetched_line_] = 0;
      prefetched_at_ = 0;
      --fills_;
    }
    filled_as_[line] = ++fills_;
    return now + wait_states_;
  }

  Clocks fetch(std::uint32_t address, Clocks now) {
    now = read(address, now);
    const std::uint32_t next = address / line_bytes + 1;
    if (!holds(next) && now >= prefetched_at_) {
      filled_as_[next] = ++fills_;
      prefetched_line_ = next;
      prefetched_at_ = now + wait_states_ + (wait_states_ != 0 ? 1 : 0);
    }
    return now;
  }

 private:
  bool holds(std::uint32_t line) const { return fills_ - filled_as_[line] < buffers; }

  Clocks wait_states_ = 0;
  Clocks prefetched_at_ = 0;
  std::uint32_t prefetched_line_ = 0;
  // Numbering the fills makes a look-up one subtraction, where a search would be eight compares.
  std::uint64_t fills_ = buffers;
  std::array<std::uint64_t, flash_size / line_bytes + 1> filled_as_{};
};

}  // namespace stepbench::sim::m3
