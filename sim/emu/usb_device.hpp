// The USB device controller, with no cable plugged in.
#pragma once

#include <map>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

// It lets a firmware set it up: clocks start, and commands and endpoints are done, at once.
class UsbDevice final : public Peripheral {
 public:
  static constexpr std::uint32_t base = 0x5000'C000;
  static constexpr std::uint32_t size = 0x1000;

  using Peripheral::Peripheral;

  std::uint32_t read(std::uint32_t offset, Cycles /*now*/) override {
    constexpr std::uint32_t command_empty_data_full_endpoint_realised = 0x130;
    if (offset == device_interrupt_status) return command_empty_data_full_endpoint_realised;
    if (offset == clock_status) return registers_[clock_control];
    return is_known(offset) ? registers_[offset] : unmodelled(offset);
  }
  void write(std::uint32_t offset, std::uint32_t value, Cycles /*now*/) override {
    if (is_known(offset)) {
      registers_[offset] = value;
    } else {
      unmodelled(offset);
    }
  }
  void reset(Cycles /*now*/) override { registers_.clear(); }

 private:
  enum Register : std::uint32_t {
    device_interrupt_status = 0x200,
    last_device_register = 0x2C0,
    clock_control = 0xFF4,
    clock_status = 0xFF8,
  };

  static bool is_known(std::uint32_t offset) {
    return offset == clock_control ||
           (offset >= device_interrupt_status && offset <= last_device_register);
  }

  std::map<std::uint32_t, std::uint32_t> registers_;
};

}  // namespace stepbench::sim
