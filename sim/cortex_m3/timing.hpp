// What instructions cost with no wait states, after the Cortex-M3 Technical Reference Manual, 3.3.
#pragma once

#include <bit>
#include <cstdint>

#include "sim/cortex_m3/instruction.hpp"

namespace stepbench::sim::m3 {

// Ticks of the CPU's own clock, whatever its rate.
using Clocks = std::uint64_t;

namespace timing {

// Refilling the pipeline. A wide target that straddles two words costs one more.
inline constexpr unsigned refill_known_target = 1;
inline constexpr unsigned refill_computed_target = 2;
inline constexpr unsigned straddling_target = 1;

inline constexpr unsigned skipped = 1;  // an instruction whose condition fails
inline constexpr unsigned exception_entry = 12;
inline constexpr unsigned exception_return = 12;  // with the BX that asks for it
inline constexpr unsigned tail_chain = 6;         // likewise

// The bus. NXP gives no figures: these are the least that the AMBA protocols allow.
inline constexpr unsigned apb_wait = 2;
inline constexpr unsigned bit_band_write = 2;  // it is a read and then a write

// All that is known before it runs, without the refill. `previous` ran just before it.
unsigned clocks_of(const Instruction& instruction, const Instruction& previous);

constexpr unsigned unaligned_penalty(std::uint32_t address, unsigned width) {
  if (address % width == 0) return 0;
  return width == 4 && address % 2 != 0 ? 2 : 1;
}

// The manual gives only the ranges of the next two, and says that small operands finish early.
// Both take magnitudes, and give the clocks beyond the least.
constexpr unsigned long_multiply_extra(std::uint32_t a, std::uint32_t b, bool accumulates) {
  const unsigned wide_operands = (a > 0xFFFF ? 1 : 0) + (b > 0xFFFF ? 1 : 0);
  return wide_operands + (accumulates && wide_operands == 2 ? 1 : 0);
}

constexpr unsigned divide_extra(std::uint32_t dividend, std::uint32_t divisor) {
  if (divisor == 0 || dividend < divisor) return 0;
  const unsigned quotient_bits = std::countl_zero(divisor) - std::countl_zero(dividend) + 1;
  return (quotient_bits * 10 + 31) / 32;
}

}  // namespace timing
}  // namespace stepbench::sim::m3
