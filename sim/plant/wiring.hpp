// How the plant reads the pins that it is wired to.
#pragma once

#include <array>
#include <cstdint>

#include "core/link/settings_block.hpp"

namespace stepbench::sim {

using WiredPin = core::settings::Pin;
inline constexpr std::size_t gpio_ports = 5;
// One word for each GPIO port.
using PortWords = std::array<std::uint32_t, gpio_ports>;

constexpr bool is_connected(const WiredPin& pin) {
  return (pin.flags & WiredPin::connected) != 0 && pin.port < gpio_ports && pin.bit < 32;
}
constexpr bool is_inverted(const WiredPin& pin) { return (pin.flags & WiredPin::inverted) != 0; }
constexpr bool is_at(const WiredPin& pin, unsigned port, unsigned bit) {
  return is_connected(pin) && pin.port == port && pin.bit == bit;
}

// High, or low if it is inverted. False for a pin that is not connected.
constexpr bool is_set(const WiredPin& pin, const PortWords& levels) {
  return is_connected(pin) && ((levels[pin.port] >> pin.bit & 1) != 0) != is_inverted(pin);
}

constexpr void include_pin(PortWords& masks, const WiredPin& pin) {
  if (is_connected(pin)) masks[pin.port] |= std::uint32_t{1} << pin.bit;
}

}  // namespace stepbench::sim
