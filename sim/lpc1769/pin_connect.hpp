// PINCON: which function each pin has, and which way it is pulled.
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "sim/lpc1769/gpio.hpp"
#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

class PinConnect final : public Peripheral {
 public:
  static constexpr std::uint32_t size = 0x80;

  PinConnect(const sc_core::sc_module_name& name, Backplane& backplane, Gpio& gpio)
      : Peripheral(name, backplane), gpio_(gpio) {}

  std::uint32_t read(std::uint32_t offset, Cycles /*now*/) override { return words_[offset / 4]; }
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles /*now*/) override { words_ = {}; }

  // 0 is GPIO.
  unsigned function(unsigned port, unsigned bit) const { return field(pinsel, port, bit); }
  std::function<void(Cycles)> on_change;

 private:
  static constexpr unsigned pinsel = 0;
  static constexpr unsigned pinmode = 16;

  unsigned field(unsigned first_word, unsigned port, unsigned bit) const {
    return words_[first_word + port * 2 + bit / 16] >> bit % 16 * 2 & 3;
  }

  Gpio& gpio_;
  std::array<std::uint32_t, size / 4> words_{};
};

}  // namespace stepbench::sim
