// The two MCP4451 digital potentiometers that set the motors' currents.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace stepbench::sim {

class Digipots {
 public:
  // A byte on the I2C bus. Returns whether one of the two acknowledges it.
  bool take(std::uint8_t byte, bool is_address);
  // Channels 0 to 3 are on the first, 4 to 7 on the second.
  double current_a(std::size_t channel) const;

 private:
  static constexpr unsigned mid_scale = 0x80;

  std::optional<std::size_t> addressed_;
  std::optional<std::uint8_t> command_;
  std::array<unsigned, 8> wipers_{mid_scale, mid_scale, mid_scale, mid_scale,
                                  mid_scale, mid_scale, mid_scale, mid_scale};
};

}  // namespace stepbench::sim
