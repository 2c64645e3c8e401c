#include "harness/config/pin.hpp"

#include <charconv>

namespace stepbench::harness {

std::string Pin::name() const {
  return connected ? std::to_string(port) + "." + std::to_string(bit) : "nc";
}

std::optional<Pin> parse_pin(std::string_view text) {
  constexpr std::uint8_t last_port = 4;
  constexpr std::uint8_t last_bit = 31;
  Pin pin;
  const char* const end = text.data() + text.size();
  if (text.starts_with("nc")) {
    text.remove_prefix(2);
  } else {
    const auto port = std::from_chars(text.data(), end, pin.port);
    if (port.ec != std::errc{} || port.ptr == end || *port.ptr != '.') return std::nullopt;
    const auto bit = std::from_chars(port.ptr + 1, end, pin.bit);
    if (bit.ec != std::errc{} || pin.port > last_port || pin.bit > last_bit) return std::nullopt;
    pin.connected = true;
    text = {bit.ptr, end};
  }
  for (const char modifier : text) {
    switch (modifier) {
      case '!': pin.inverted = true; break;
      case 'o': pin.open_drain = true; break;
      case '^': pin.pull = Pin::Pull::up; break;
      case 'v': pin.pull = Pin::Pull::down; break;
      case '-': pin.pull = Pin::Pull::none; break;
      case '@': pin.pull = Pin::Pull::repeater; break;
      default: return std::nullopt;
    }
  }
  return pin;
}

}  // namespace stepbench::harness
