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
#include "sim/lpc1769/uart.hpp"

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

  // The registers that are used for each step and each byte go past the bus.
  [[gnu::always_inline]] std::uint32_t read(std::uint32_t address) {
    spend(assumed::access_cycles);
    if (is_known(address, Chip::timer0_base, timer_size)) {
      return chip_.timer0().read(address - Chip::timer0_base, now_);
    }
    if (is_known(address, Chip::uart0_base, Uart::lsr + 4)) {
      last_address_ = address;
      return uart0_.read(address - Chip::uart0_base, now_);
    }
    return read_other(address);
  }

  [[gnu::always_inline]] void write(std::uint32_t address, std::uint32_t value) {
    spend(assumed::access_cycles);
    // None of these can raise an interrupt at once.
    if (is_known(address, Chip::timer0_base, timer_size)) {
      return chip_.timer0().write(address - Chip::timer0_base, value, now_);
    }
    if (address - Chip::gpio_base < Gpio::size) {
      return chip_.gpio().write(address - Chip::gpio_base, value, now_);
    }
    write_other(address, value);
  }

  [[gnu::always_inline]] bool mask_interrupts(bool masked) {
    const bool was_masked = std::exchange(masked_, masked);
    if (!masked && chip_.nvic().any_pending()) take_interrupts();
    spend(assumed::mask_cycles);
    return was_masked;
  }

  void wait_for_interrupt();
  void polling_for(std::uint32_t cycles) { spend(cycles); }

 private:
  enum Exit : int { entered, reset, locked_up, spinning };

  static constexpr std::uint32_t timer_size = Timer::mr3 + 4;

  // Only where the compiler can tell. Any other access comes to the same register over the bus.
  [[gnu::always_inline]] static bool is_known(std::uint32_t address, std::uint32_t base,
                                              std::uint32_t size) {
    return __builtin_constant_p(address) != 0 && address - base < size;
  }

  [[gnu::always_inline]] void spend(Cycles cycles) {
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
  void write_probe(core::probe::Channel channel, std::uint32_t value);
  void run_firmware();
  [[noreturn, gnu::cold]] void stop_at_missing_handler(unsigned exception);
  void stay_stuck();
  void report_fault(const std::string& what, const std::string& advice);
  [[noreturn]] void leave_firmware(Exit exit);

  static inline HostCpu* current_ = nullptr;

  Chip& chip_;
  Uart& uart0_;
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
