// Where a controller listens.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "hil/rmi/packet.hpp"

namespace stepbench::hil::rmi {

inline constexpr std::string_view scheme = "rmi://";

struct Address {
  std::string host;
  std::uint16_t port = default_port;

  std::string text() const;
};

// Reads "HOST", "HOST:PORT" or "[::1]:PORT", with or without the scheme. Throws InputError.
Address parse_address(const std::string& text);

}  // namespace stepbench::hil::rmi
