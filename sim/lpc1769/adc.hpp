// The 12-bit converter with its eight channels, started by software or in burst mode.
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "sim/lpc1769/peripheral.hpp"
#include "sim/lpc1769/pin_connect.hpp"

namespace stepbench::sim {

// Conversions are events only if they interrupt. Otherwise they are counted when a result is read.
class Adc final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    adcr = 0x00,
    adgdr = 0x04,
    adinten = 0x0C,
    addr0 = 0x10,
    addr7 = 0x2C,
    adstat = 0x30,
  };
  // The voltage on a pin, as a share of the reference.
  using Input = std::function<double(unsigned port, unsigned bit, Cycles now)>;

  Adc(const sc_core::sc_module_name& name, Backplane& backplane, const PinConnect& pins)
      : Peripheral(name, backplane), pins_(pins) {}

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles now) override;

  void connect(Input input) { input_ = std::move(input); }

 private:
  static constexpr unsigned channel_count = 8;

  struct State {
    std::uint32_t control = 1;
    std::uint32_t enabled_interrupts = 0x100;
    std::uint32_t done = 0;
    std::uint32_t overrun = 0;
    bool any_done = false;
    unsigned last_channel = 0;
    std::array<std::uint32_t, channel_count> results{};
    // The channels that are being converted, in turn.
    std::array<unsigned, channel_count> scan{};
    unsigned scan_length = 0;
    unsigned scan_index = 0;
    Cycles conversion_time = 0;
    Cycles next_done_at = never;
  };

  void on_event(Cycles now) override;
  void start(Cycles now);
  void catch_up(Cycles now);
  void finish_conversion(Cycles now);
  bool interrupting() const;
  void update_line(Cycles now);

  const PinConnect& pins_;
  Input input_;
  Clock clock_;
  State state_;
};

}  // namespace stepbench::sim
