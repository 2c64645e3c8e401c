// What the decoders of the narrow and the wide encodings share.
#pragma once

#include <bit>

#include "sim/cortex_m3/instruction.hpp"

namespace stepbench::sim::m3 {

struct Bits {
  std::uint32_t word;

  constexpr std::uint32_t operator()(unsigned high, unsigned low) const {
    return word >> low & ((2U << (high - low)) - 1);
  }
  constexpr bool operator[](unsigned bit) const { return (word >> bit & 1) != 0; }
  constexpr std::uint8_t low_register(unsigned low) const { return word >> low & 7; }
  constexpr std::uint8_t any_register(unsigned low) const { return word >> low & 15; }
};

constexpr std::uint32_t sign_extended(std::uint32_t value, unsigned bits) {
  return static_cast<std::int32_t>(value << (32 - bits)) >> (32 - bits);
}

// What the PC reads as in a literal load or an ADR.
constexpr std::uint32_t literal_base(std::uint32_t address) { return (address + 4) & ~3U; }

constexpr Instruction with_immediate(Alu alu, std::uint8_t d, std::uint8_t n, std::uint32_t imm,
                                     bool sets_flags) {
  return {
      .kind = Kind::arithmetic, .alu = alu, .d = d, .n = n, .imm = imm, .sets_flags = sets_flags};
}

constexpr Instruction with_register(Alu alu, std::uint8_t d, std::uint8_t n, std::uint8_t m,
                                    bool sets_flags) {
  Instruction result = with_immediate(alu, d, n, 0, sets_flags);
  result.operand = Operand::plain;
  result.m = m;
  return result;
}

// A shift by 0 stands for none, for 32 or for RRX, by its type.
constexpr Instruction shifted(Instruction instruction, unsigned type, unsigned amount) {
  instruction.operand = static_cast<Operand>(type);
  instruction.amount = amount == 0 ? 32 : amount;
  if (amount == 0 && instruction.operand == Operand::lsl) instruction.operand = Operand::plain;
  if (amount == 0 && instruction.operand == Operand::ror) instruction.operand = Operand::rrx;
  return instruction;
}

constexpr Instruction transfer(bool is_load, std::uint8_t width, std::uint8_t d, std::uint8_t n,
                               std::uint32_t offset) {
  return {
      .kind = is_load ? Kind::load : Kind::store, .d = d, .n = n, .imm = offset, .width = width};
}

constexpr Instruction multiple(bool is_load, std::uint8_t n, std::uint32_t list, bool descending,
                               bool writes_back) {
  if (list == 0) return {};
  return {.kind = is_load ? Kind::load_multiple : Kind::store_multiple,
          .n = n,
          .imm = list,
          .width = static_cast<std::uint8_t>(4 * std::popcount(list)),
          .descending = descending,
          .writes_back = writes_back && !(is_load && Bits{list}[n])};
}

constexpr Instruction hint(unsigned number) {
  switch (number) {
    case 2: return {.kind = Kind::wait_for_event};
    case 3: return {.kind = Kind::wait_for_interrupt};
    case 4: return {.kind = Kind::send_event};
    default: return {.kind = Kind::nop};
  }
}

// `bits` has the first half-word on top.
Instruction decode_wide(Bits bits, std::uint32_t address);

}  // namespace stepbench::sim::m3
