// A synchronous serial port, as a polled SPI master.
#pragma once

#include <deque>
#include <functional>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

class Ssp final : public Peripheral {
 public:
  static constexpr std::uint32_t size = 0x4000;
  enum Register : std::uint32_t { cr0 = 0x0, cr1 = 0x4, dr = 0x8, sr = 0xC, cpsr = 0x10 };
  using Slave = std::function<std::uint8_t(std::uint8_t)>;

  Ssp(const sc_core::sc_module_name& name, Backplane& backplane, Slave slave)
      : Peripheral(name, backplane), slave_(std::move(slave)) {}

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles /*now*/) override { clock_ = clock; }

 private:
  struct Frame {
    Cycles done_at;
    std::uint16_t received;
  };

  std::uint32_t status(Cycles now) const;
  void send(std::uint32_t value, Cycles now);

  Slave slave_;
  Clock clock_;
  std::uint32_t cr0_ = 0;
  std::uint32_t cr1_ = 0;
  std::uint32_t cpsr_ = 0;
  std::deque<Frame> frames_;  // on their way, or waiting to be read
};

}  // namespace stepbench::sim
