// The Cortex-M3's 24-bit down counter.
#pragma once

#include <cstdint>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

class SysTick final : public Peripheral {
 public:
  enum Register : std::uint32_t { ctrl = 0x0, load = 0x4, val = 0x8, calib = 0xC };

  using Peripheral::Peripheral;

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles now) override;

 private:
  void on_event(Cycles now) override;
  // The other source, the STCLK pin, has nothing on it.
  bool counting() const { return (control_ & 5) == 5; }
  void catch_up(Cycles now);
  void plan();

  Clock clock_;
  std::uint64_t tick_ = 0;  // at which `value_` was right
  std::uint32_t value_ = 0;
  std::uint32_t reload_ = 0;
  std::uint32_t control_ = 0;
  bool counted_out_ = false;
  Cycles raised_at_ = 0;
};

}  // namespace stepbench::sim
