// The watchdog timer.
#pragma once

#include <cstdint>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

class Watchdog final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    wdmod = 0x00,
    wdtc = 0x04,
    wdfeed = 0x08,
    wdtv = 0x0C,
    wdclksel = 0x10
  };
  enum Mode : std::uint32_t { enabled = 1, resets = 2, timed_out = 4, interrupted = 8 };

  using Peripheral::Peripheral;

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles /*now*/) override { peripheral_clock_ = clock; }

  // It has asked for the reset that is to come.
  bool expired() const { return expired_; }

 private:
  static constexpr std::uint32_t least_count = 0xFF;

  void on_event(Cycles now) override;
  Clock count_clock() const;

  Clock peripheral_clock_;
  std::uint32_t mode_ = 0;
  std::uint32_t constant_ = least_count;
  std::uint32_t source_ = 0;
  bool half_fed_ = false;
  bool expired_ = false;
};

}  // namespace stepbench::sim
