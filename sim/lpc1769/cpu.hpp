// What the board needs of a CPU.
#pragma once

#include <string>

#include "harness/target/cpu_profile.hpp"
#include "sim/lpc1769/clock.hpp"

namespace stepbench::sim {

// It is built while SystemC elaborates, so it may own peripherals and map them into the chip.
class Cpu {
 public:
  virtual ~Cpu() = default;

  // Runs the firmware from reset, at time `start`, on a SystemC thread. It never stops for the
  // outside world: Chip::advance_to() suspends it when the harness is due. Once
  // Chip::reset_requested() it returns its local time, as it also must when it is asleep or locked
  // up; that is how a run ends, too.
  virtual Cycles run(Cycles start) = 0;

  // Adds `timing`, and what else only the CPU knows, to the chip's figures for interrupts.
  virtual void complete(harness::CpuProfile& profile, Cycles now) const = 0;
  virtual std::string whereabouts() const { return {}; }
};

}  // namespace stepbench::sim
