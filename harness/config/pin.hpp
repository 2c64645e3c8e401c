// A GPIO pin as Smoothieware's config writes it: "2.0", "1.24^!", "nc".
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace stepbench::harness {

struct Pin {
  enum class Pull : std::uint8_t { up, repeater, none, down };  // as PINMODE codes them

  std::uint8_t port = 0;
  std::uint8_t bit = 0;
  bool connected = false;
  bool inverted = false;
  bool open_drain = false;
  Pull pull = Pull::up;

  std::uint32_t mask() const { return connected ? std::uint32_t{1} << bit : 0; }
  bool same_as(const Pin& other) const {
    return connected && other.connected && port == other.port && bit == other.bit;
  }
  // "2.0" or "nc".
  std::string name() const;
};

// Empty if the text names no pin of the LPC1769.
std::optional<Pin> parse_pin(std::string_view text);

}  // namespace stepbench::harness
