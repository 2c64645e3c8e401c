// The 16-bit encodings, in the groups of the ARMv7-M Architecture Reference Manual, A5.2.
#include <array>

#include "sim/cortex_m3/encoding.hpp"

namespace stepbench::sim::m3 {

namespace {

Instruction narrow_shift_add_move(Bits bits, bool flags) {
  const std::uint8_t d = bits.low_register(0);
  const std::uint8_t n = bits.low_register(3);
  const std::uint8_t dn = bits.low_register(8);
  const Alu alu = bits[9] ? Alu::sub : Alu::add;
  switch (bits(13, 11)) {
    case 3:
      return bits[10] ? with_immediate(alu, d, n, bits(8, 6), flags)
                      : with_register(alu, d, n, bits.low_register(6), flags);
    case 4: return with_immediate(Alu::orr, dn, zero, bits(7, 0), flags);
    case 5: return with_immediate(Alu::sub, discard, dn, bits(7, 0), true);
    case 6: return with_immediate(Alu::add, dn, dn, bits(7, 0), flags);
    case 7: return with_immediate(Alu::sub, dn, dn, bits(7, 0), flags);
    default: return shifted(with_register(Alu::orr, d, zero, n, flags), bits(12, 11), bits(10, 6));
  }
}

Instruction narrow_data_processing(Bits bits, bool flags) {
  const std::uint8_t d = bits.low_register(0);
  const std::uint8_t m = bits.low_register(3);
  const auto shift = [&](Operand type) {
    return Instruction{.kind = Kind::shift_by_register,
                       .operand = type,
                       .d = d,
                       .n = d,
                       .m = m,
                       .sets_flags = flags};
  };
  switch (bits(9, 6)) {
    case 0: return with_register(Alu::and_, d, d, m, flags);
    case 1: return with_register(Alu::eor, d, d, m, flags);
    case 2: return shift(Operand::lsl);
    case 3: return shift(Operand::lsr);
    case 4: return shift(Operand::asr);
    case 5: return with_register(Alu::adc, d, d, m, flags);
    case 6: return with_register(Alu::sbc, d, d, m, flags);
    case 7: return shift(Operand::ror);
    case 8: return with_register(Alu::and_, discard, d, m, true);
    case 9: return with_immediate(Alu::rsb, d, m, 0, flags);
    case 10: return with_register(Alu::sub, discard, d, m, true);
    case 11: return with_register(Alu::add, discard, d, m, true);
    case 12: return with_register(Alu::orr, d, d, m, flags);
    case 13: return {.kind = Kind::multiply, .d = d, .n = d, .m = m, .sets_flags = flags};
    case 14: return with_register(Alu::bic, d, d, m, flags);
    default: return with_register(Alu::orn, d, zero, m, flags);
  }
}

Instruction narrow_high_registers(Bits bits) {
  const std::uint8_t d = bits(7, 7) << 3 | bits(2, 0);
  const std::uint8_t m = bits.any_register(3);
  if (bits(9, 8) == 1) return with_register(Alu::sub, discard, d, m, true);
  if (bits(9, 8) == 3)
    return {.kind = bits[7] ? Kind::call_exchange : Kind::branch_exchange, .m = m};
  const std::uint8_t n = bits[9] ? zero : d;
  if (d == pc) return {.kind = Kind::branch_to_sum, .n = n, .m = m};
  return with_register(Alu::add, d, n, m, false);
}

Instruction narrow_register_offset(Bits bits) {
  constexpr std::array<std::uint8_t, 8> widths{4, 2, 1, 1, 4, 2, 1, 2};
  const unsigned form = bits(11, 9);
  Instruction result =
      transfer(form >= 3, widths[form], bits.low_register(0), bits.low_register(3), 0);
  result.indexing = Indexing::register_offset;
  result.m = bits.low_register(6);
  result.is_signed = form % 4 == 3;
  return result;
}

Instruction narrow_miscellaneous(Bits bits, std::uint32_t address) {
  constexpr std::array reversals{Kind::reverse_bytes, Kind::reverse_halves, Kind::undefined,
                                 Kind::reverse_signed_half};
  const std::uint8_t d = bits.low_register(0);
  const std::uint8_t m = bits.low_register(3);
  switch (bits(11, 8)) {
    case 0: return with_immediate(bits[7] ? Alu::sub : Alu::add, sp, sp, bits(6, 0) * 4, false);
    case 1:
    case 3:
    case 9:
    case 11:
      return {.kind = bits[11] ? Kind::branch_unless_zero : Kind::branch_if_zero,
              .n = d,
              .imm = address + 4 + (bits(9, 9) << 6 | bits(7, 3) << 1)};
    case 2:
      return {.kind = Kind::extend,
              .d = d,
              .m = m,
              .width = static_cast<std::uint8_t>(bits[6] ? 1 : 2),
              .is_signed = !bits[7]};
    case 4:
    case 5: return multiple(false, sp, bits(7, 0) | bits(8, 8) << lr, true, true);
    case 6:
      return {.kind = bits(7, 5) == 3 ? Kind::change_masks : Kind::undefined, .imm = bits(4, 0)};
    case 10: return {.kind = reversals[bits(7, 6)], .d = d, .m = m};
    case 12:
    case 13: return multiple(true, sp, bits(7, 0) | bits(8, 8) << pc, false, true);
    case 14: return {.kind = Kind::breakpoint, .imm = bits(7, 0)};
    case 15:
      return bits(3, 0) == 0 ? hint(bits(7, 4))
                             : Instruction{.kind = Kind::if_then, .imm = bits(7, 0)};
    default: return {};
  }
}

Instruction narrow_conditional_branch(Bits bits, std::uint32_t address) {
  const std::uint8_t condition = bits(11, 8);
  if (condition == 14) return {};
  if (condition == 15) return {.kind = Kind::supervisor_call, .imm = bits(7, 0)};
  return {.kind = Kind::branch,
          .imm = address + 4 + sign_extended(bits(7, 0) << 1, 9),
          .condition = condition};
}

Instruction decode_narrow(Bits bits, std::uint32_t address, bool flags) {
  const std::uint8_t upper = bits.low_register(8);
  const auto scaled_offset = [bits](std::uint8_t width) {
    return transfer(bits[11], width, bits.low_register(0), bits.low_register(3),
                    bits(10, 6) * width);
  };
  switch (bits(15, 12)) {
    case 4:
      if (bits[11]) return transfer(true, 4, upper, zero, literal_base(address) + bits(7, 0) * 4);
      return bits[10] ? narrow_high_registers(bits) : narrow_data_processing(bits, flags);
    case 5: return narrow_register_offset(bits);
    case 6: return scaled_offset(4);
    case 7: return scaled_offset(1);
    case 8: return scaled_offset(2);
    case 9: return transfer(bits[11], 4, upper, sp, bits(7, 0) * 4);
    case 10:
      if (bits[11]) return with_immediate(Alu::add, upper, sp, bits(7, 0) * 4, false);
      return with_immediate(Alu::add, upper, zero, literal_base(address) + bits(7, 0) * 4, false);
    case 11: return narrow_miscellaneous(bits, address);
    case 12: return multiple(bits[11], upper, bits(7, 0), false, true);
    case 13: return narrow_conditional_branch(bits, address);
    case 14:
      return {.kind = Kind::branch, .imm = address + 4 + sign_extended(bits(10, 0) << 1, 12)};
    default: return narrow_shift_add_move(bits, flags);
  }
}

}  // namespace

Instruction decode(std::uint16_t first, std::uint16_t second, std::uint32_t address,
                   bool in_it_block) {
  if (!is_wide(first)) return decode_narrow({first}, address, !in_it_block);
  Instruction instruction = decode_wide({std::uint32_t{first} << 16 | second}, address);
  instruction.length = 4;
  return instruction;
}

}  // namespace stepbench::sim::m3
