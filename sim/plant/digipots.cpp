#include "sim/plant/digipots.hpp"

#include <algorithm>

namespace stepbench::sim {

bool Digipots::take(std::uint8_t byte, bool is_address) {
  constexpr unsigned first_address = 0x2C;
  constexpr std::array<unsigned, 4> wiper_registers{0, 1, 6, 7};
  if (is_address) {
    const unsigned chip = (byte >> 1) - first_address;
    addressed_ = chip < 2 ? std::optional<std::size_t>(chip) : std::nullopt;
    command_.reset();
  }
  if (!addressed_) return false;
  if (is_address) return true;
  if (!command_) {
    command_ = byte;
    return true;
  }
  // A write names its register in the high four bits, and has the value's ninth in the lowest.
  const auto* wiper = std::ranges::find(wiper_registers, *command_ >> 4U);
  if (wiper != wiper_registers.end() && (*command_ & 0x0C) == 0) {
    const unsigned value = (*command_ & 1U) << 8 | byte;
    wipers_[*addressed_ * 4 + (wiper - wiper_registers.begin())] = std::min(value, 0x100U);
  }
  command_.reset();
  return true;
}

double Digipots::current_a(std::size_t channel) const {
  constexpr double counts_per_a = 113.33;
  return wipers_.at(channel) / counts_per_a;
}

}  // namespace stepbench::sim
