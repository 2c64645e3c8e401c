// The pins. All functions pass over a pin that is not connected, and apply its inversion.
#pragma once

#include <cstdint>

#include "core/link/settings_block.hpp"
#include "core/lpc1769/seam.hpp"

namespace stepbench::core::gpio {

using settings::Pin;

constexpr bool connected(Pin pin) { return (pin.flags & Pin::connected) != 0; }
constexpr bool inverted(Pin pin) { return (pin.flags & Pin::inverted) != 0; }

constexpr std::uint32_t port_address(Pin pin) { return 0x2009'C000 + 0x20 * pin.port; }
// The register that puts the pin in that state when its bit is written.
constexpr std::uint32_t drive_address(Pin pin, bool on) {
  return port_address(pin) + (on != inverted(pin) ? 0x18 : 0x1C);
}

void make_output(Pin pin, bool on);
void make_input(Pin pin);
// Hands the pin to a peripheral: `function` is its code in PINSEL.
void select_function(Pin pin, unsigned function);

inline void write(Pin pin, bool on) {
  if (connected(pin)) seam::write(drive_address(pin, on), 1U << pin.bit);
}

inline bool read(Pin pin) {
  return connected(pin) && (seam::read(port_address(pin) + 0x14) >> pin.bit & 1) != inverted(pin);
}

}  // namespace stepbench::core::gpio
