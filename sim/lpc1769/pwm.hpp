// PWM1: six single-edge outputs with one period.
#pragma once

#include <array>
#include <cstdint>

#include "sim/lpc1769/gpio.hpp"
#include "sim/lpc1769/peripheral.hpp"
#include "sim/lpc1769/pin_connect.hpp"

namespace stepbench::sim {

// It has no events: a pin's duty is told when it is latched, not edge by edge.
class Pwm final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    ir = 0x00,
    tcr = 0x04,
    tc = 0x08,
    pr = 0x0C,
    mcr = 0x14,
    mr0 = 0x18,
    mr3 = 0x24,
    mr4 = 0x40,
    mr6 = 0x48,
    pcr = 0x4C,
    ler = 0x50,
    ctcr = 0x70,
  };

  Pwm(const sc_core::sc_module_name& name, Backplane& backplane, const PinConnect& pins,
      const Gpio& gpio)
      : Peripheral(name, backplane), pins_(pins), gpio_(gpio) {}

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles now) override;

  // Tells what has changed at the pins.
  void update_pins(Cycles now);

 private:
  static constexpr std::size_t pin_count = 14;

  struct Wave {
    double high_share = 0;
    Cycles period = 0;  // 0: the pin shows no PWM
    bool operator==(const Wave&) const = default;
  };
  struct State {
    std::uint32_t control = 0;
    std::uint32_t prescale = 0;
    std::uint32_t match_control = 0;
    std::uint32_t outputs = 0;
    std::array<std::uint32_t, 7> written{};
    std::array<std::uint32_t, 7> latched{};
    Cycles started_at = 0;
  };

  bool running() const;
  Wave wave_of(unsigned channel) const;

  const PinConnect& pins_;
  const Gpio& gpio_;
  Clock clock_;
  State state_;
  std::array<Wave, pin_count> told_{};
};

}  // namespace stepbench::sim
