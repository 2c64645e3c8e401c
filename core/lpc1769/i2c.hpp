// I2C1 as a master that only writes, at 100 kHz.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace stepbench::core::i2c {

// The time that one byte takes on the bus, rounded up.
inline constexpr std::uint32_t byte_us = 100;

struct Transfer {
  std::array<std::uint8_t, 3> bytes{};  // the address, shifted left by one, and the data
  std::size_t sent = 0;
};

enum class Progress { busy, done, unanswered };

void open();
void begin(Transfer& transfer, std::uint8_t address, std::uint8_t first, std::uint8_t second);
// Takes the transfer one step further if the bus is ready for that.
Progress advance(Transfer& transfer);

}  // namespace stepbench::core::i2c
