// The five GPIO ports, and the pins behind them.
#pragma once

#include <array>
#include <cstdint>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

class Gpio final : public Peripheral {
 public:
  static constexpr unsigned port_count = 5;
  static constexpr std::uint32_t port_size = 0x20;
  static constexpr std::uint32_t size = port_count * port_size;
  enum Register : std::uint32_t { dir = 0x00, mask = 0x10, pin = 0x14, set = 0x18, clr = 0x1C };

  // What PINCON makes of a port's pins.
  struct PinSetup {
    std::uint32_t gpio = ~0U;
    std::uint32_t pulled_up = ~0U;
    std::uint32_t pulled_down = 0;
  };

  using Peripheral::Peripheral;

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  [[gnu::always_inline]] void write(std::uint32_t offset, std::uint32_t value,
                                    Cycles now) override {
    if ((offset & set) != set) return write_other(offset, value, now);
    Port& port = ports_[offset / port_size];
    const std::uint32_t bits = value & ~port.mask;
    port.out = offset % port_size == set ? port.out | bits : port.out & ~bits;
    const std::uint32_t changed = (port.out ^ port.levels) & port.driven;
    if (changed == 0) return;
    port.levels ^= changed;
    backplane_.observer.edge(
        {now, port.levels, static_cast<std::uint8_t>(offset / port_size), port.driven});
  }
  void write_lanes(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
                   Cycles now) override;
  void reset(Cycles now) override;

  std::uint32_t levels(unsigned port) const { return ports_[port].levels; }
  // A switch or a resistor on the board. It is stronger than the chip's pulls, and weaker than an
  // output.
  void pull_from_outside(unsigned port, unsigned bit, bool level, Cycles now);
  void set_up(unsigned port, const PinSetup& setup, Cycles now);

 private:
  struct Port {
    std::uint32_t out = 0;
    std::uint32_t mask = 0;
    std::uint32_t levels = 0;
    std::uint32_t driven = 0;
    std::uint32_t dir = 0;
    std::uint32_t wired = 0;  // the pins that something outside pulls
    std::uint32_t outside = 0;
    PinSetup setup;
  };

  void write_other(std::uint32_t offset, std::uint32_t value, Cycles now);
  void settle(unsigned index, Cycles now, bool announce = false);

  std::array<Port, port_count> ports_{};
  bool powered_ = false;
};

}  // namespace stepbench::sim
