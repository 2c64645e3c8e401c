// The SystemC thread on which the CPU runs, and the hand-over between it and the harness.
#pragma once

#include <exception>
#include <systemc>

#include "sim/lpc1769/chip.hpp"
#include "sim/lpc1769/cpu.hpp"
#include "sim/lpc1769/kernel.hpp"

namespace stepbench::sim {

// The CPU runs ahead of the kernel up to the horizon, which is an event on the chip's agenda. There
// it lets the kernel catch up, and pauses it.
class CpuThread final : public sc_core::sc_module, private EventSource {
 public:
  SC_HAS_PROCESS(CpuThread);
  CpuThread(const sc_core::sc_module_name& name, Kernel& kernel, Chip& chip, Cpu& cpu);
  // Brings the CPU out of the firmware, wherever it is.
  ~CpuThread() override;

  Cycles now() const { return now_; }
  // Throws what the CPU threw.
  void run_until(Cycles horizon);
  // From one of the chip's events: run_until() returns at this time.
  void stop_at(Cycles time) { schedule(time); }

 private:
  void run();
  void on_event(Cycles now) override;

  Kernel& kernel_;
  Chip& chip_;
  Cpu& cpu_;
  Cycles now_ = 0;
  bool running_ = false;
  bool ending_ = false;
  std::exception_ptr failure_;
};

}  // namespace stepbench::sim
