// Runs firmware natively, and makes it take the chip's time.
#pragma once

#include <array>
#include <csetjmp>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "sim/host_cpu/assumed_costs.hpp"
#include "sim/host_cpu/host_firmware.hpp"
#include "sim/lpc1769/chip.hpp"
#include "sim/lpc1769/cpu.hpp"

namespace stepbench::sim {

// Time passes, and interrupts are taken, only at the seam. A handler is a nested call; what its
// accesses leave of its assumed cost is spent after it returns.
class HostCpu final : public Cpu {
 public:
  HostCpu(Chip& chip, const HostFirmware& firmware, const core::settings::Block& settings,
          const std::map<std::string, std::uint32_t>& interrupt_cycles);
  ~HostCpu() override;
  HostCpu(const HostCpu&) = delete;
  HostCpu& operator=(const HostCpu&) = delete;

  Cycles run(Cycles start) override;
  void complete(harness::CpuProfile& profile, Cycles now) const override;
  std::string whereabouts() const override;

  // The one that is alive, for the seam.
  static HostCpu& current() { return *current_; }
  std::uint32_t read(std::uint32_t address);
  void write(std::uint32_t address, std::uint32_t value);
  bool mask_interrupts(bool masked);
  void wait_for_interrupt();
  void polling_for(std::uint32_t cycles) { spend(cycles); }

 private:
  enum Exit : int { entered, reset, locked_up, spinning };

  void spend(Cycles cycles) {
    if (now_ + cycles >= chip_.next_event()) [[unlikely]]
      return spend_through_events(cycles);
    now_ += cycles;
  }
  void spend_through_events(Cycles cycles);
  void run_events();
  void take_interrupts();
  void sleep();
  std::uint32_t read_other(std::uint32_t address);
  void write_other(std::uint32_t address, std::uint32_t value);
  void run_firmware();
  void stay_stuck();
  void report_fault(const std::string& what, const std::string& advice);
  [[noreturn]] void leave_firmware(Exit exit);

  static inline HostCpu* current_ = nullptr;

  Chip& chip_;
  Cycles now_ = 0;
  bool masked_ = false;
  bool asleep_ = false;
  std::array<core::firmware::Handler, exception::count> handlers_{};
  std::array<std::uint32_t, exception::count> costs_{};
  std::uint32_t last_address_ = 0;  // of those that go over the bus
  std::string stopped_by_;          // why the firmware no longer runs
  HostFirmware firmware_;
  core::settings::Block settings_;
  std::vector<std::uint8_t> queue_memory_;
  sigjmp_buf exit_{};
};

}  // namespace stepbench::sim
