// An I2C controller as a master that writes.
#pragma once

#include <cstdint>
#include <functional>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

class I2c final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    conset = 0x00,
    stat = 0x04,
    dat = 0x08,
    sclh = 0x10,
    scll = 0x14,
    conclr = 0x18,
  };
  enum Control : std::uint32_t { aa = 0x04, si = 0x08, sto = 0x10, sta = 0x20, enable = 0x40 };
  // What is on the bus. It is given each byte, and whether that is an address; true acknowledges.
  using Devices = std::function<bool(std::uint8_t byte, bool is_address)>;

  I2c(const sc_core::sc_module_name& name, Backplane& backplane, unsigned index)
      : Peripheral(name, backplane), exception_(exception::i2c0 + index) {}

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles /*now*/) override { clock_ = clock; }

  void connect(Devices devices) { devices_ = std::move(devices); }

 private:
  enum Status : std::uint32_t {
    started = 0x08,
    restarted = 0x10,
    address_acknowledged = 0x18,
    address_refused = 0x20,
    data_acknowledged = 0x28,
    data_refused = 0x30,
    read_refused = 0x48,
    idle = 0xF8,
  };
  struct State {
    std::uint32_t control = 0;
    Status status = idle;
    std::uint32_t data = 0;
    std::uint32_t high_ticks = 4;
    std::uint32_t low_ticks = 4;
    bool shifting = false;
  };

  void on_event(Cycles now) override;
  Status transfer_byte();
  Cycles bit_time() const {
    return clock_.time_of(std::max(state_.high_ticks + state_.low_ticks, 8U));
  }
  void go_on(Cycles now);

  unsigned exception_;
  Clock clock_;
  State state_;
  Devices devices_;
};

}  // namespace stepbench::sim
