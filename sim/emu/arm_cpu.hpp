// The Cortex-M3 in its place in the chip: its clock, its exceptions, its sleep and its faults.
#pragma once

#include <memory>
#include <string>

#include "sim/cortex_m3/processor.hpp"
#include "sim/emu/boot_rom.hpp"
#include "sim/emu/firmware_image.hpp"
#include "sim/emu/period_finder.hpp"
#include "sim/lpc1769/chip.hpp"
#include "sim/lpc1769/cpu.hpp"

namespace stepbench::sim {

class ArmCpu final : public Cpu, private m3::Peripherals {
 public:
  // It also fits the peripherals that only ARM code uses, with `config` on the SD card.
  ArmCpu(Chip& chip, FirmwareImage image, std::string_view config);
  ~ArmCpu() override;

  Cycles run(Cycles start) override;
  void complete(harness::CpuProfile& profile, Cycles now) const override;
  std::string whereabouts() const override;

  const m3::Processor& processor() const { return processor_; }

 private:
  struct Fittings;

  std::uint32_t read(std::uint32_t address, unsigned width, m3::Clocks clocks) override;
  void write(std::uint32_t address, unsigned width, std::uint32_t value,
             m3::Clocks clocks) override;
  void after_access();

  // Between the CPU's clocks and the run's cycles, which are the same at 120 MHz.
  void follow_clock(m3::Clocks clocks);
  Cycles time_of(m3::Clocks clocks) const {
    return epoch_time_ + clock_.time_of(clocks - epoch_clocks_);
  }
  m3::Clocks first_clock_from(Cycles time) const {
    return epoch_clocks_ + (time <= epoch_time_ ? 0 : clock_.tick_at(time - epoch_time_ - 1) + 1);
  }
  Cycles now() const { return time_of(processor_.now()); }

  int ceiling(bool with_primask = true) const;
  void handle(m3::Stop stop);
  void take_exception(unsigned exception);
  void note_entry(unsigned exception, Cycles start);
  void leave_exception();
  void sleep(bool with_primask);
  void wait_for_next_event();
  void call_boot_rom();

  // In faults.cpp.
  void raise_fault(m3::Stop stop);
  void escalate(unsigned exception, bool enabled);
  void report_fault(const std::string& what, const std::string& advice);
  std::string place() const;

  Chip& chip_;
  Nvic& nvic_;
  FirmwareImage image_;
  std::unique_ptr<Fittings> fittings_;
  BootRom boot_rom_;
  Clock clock_;
  Cycles epoch_time_ = 0;
  m3::Clocks epoch_clocks_ = 0;
  Cycles asleep_cycles_ = 0;
  Cycles asleep_since_ = never;
  bool locked_up_ = false;
  std::string first_fault_;  // since the last reset
  std::array<PeriodFinder, exception::count> periods_;
  m3::Processor processor_{*this};
};

}  // namespace stepbench::sim
