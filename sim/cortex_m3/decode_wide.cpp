// The 32-bit encodings, in the groups of the ARMv7-M Architecture Reference Manual, A5.3. Those of
// the DSP and floating-point extensions are undefined, as on a Cortex-M3.
#include <array>
#include <bit>
#include <utility>

#include "sim/cortex_m3/encoding.hpp"

namespace stepbench::sim::m3 {

namespace {

std::uint32_t split_imm12(Bits bits) { return bits(26, 26) << 11 | bits(14, 12) << 8 | bits(7, 0); }
std::uint8_t split_imm5(Bits bits) { return bits(14, 12) << 2 | bits(7, 6); }

// All but the second operand.
Instruction wide_data_processing(Bits bits) {
  Instruction result =
      with_immediate(Alu::add, bits.any_register(8), bits.any_register(16), 0, bits[20]);
  switch (bits(24, 21)) {
    case 0: result.alu = Alu::and_; break;
    case 1: result.alu = Alu::bic; break;
    case 2: result.alu = Alu::orr; break;
    case 3: result.alu = Alu::orn; break;
    case 4: result.alu = Alu::eor; break;
    case 8: result.alu = Alu::add; break;
    case 10: result.alu = Alu::adc; break;
    case 11: result.alu = Alu::sbc; break;
    case 13: result.alu = Alu::sub; break;
    case 14: result.alu = Alu::rsb; break;
    default: return {};
  }
  if (result.d == pc) result.d = discard;
  if (result.n == pc) result.n = zero;
  return result;
}

Instruction wide_shifted_register(Bits bits) {
  Instruction result = wide_data_processing(bits);
  result.m = bits.any_register(0);
  return shifted(result, bits(5, 4), split_imm5(bits));
}

Instruction wide_modified_immediate(Bits bits) {
  constexpr std::array<std::uint32_t, 4> patterns{1, 0x0001'0001, 0x0100'0100, 0x0101'0101};
  Instruction result = wide_data_processing(bits);
  const Bits imm{split_imm12(bits)};
  if (imm(11, 10) == 0) {
    result.imm = imm(7, 0) * patterns[imm(9, 8)];
  } else {
    result.imm = std::rotr(imm(6, 0) | 0x80, static_cast<int>(imm(11, 7)));
    result.operand = Operand::rotated_immediate;
  }
  return result;
}

Instruction wide_plain_immediate(Bits bits, std::uint32_t address) {
  const std::uint8_t d = bits.any_register(8);
  const std::uint8_t n = bits.any_register(16);
  const std::uint32_t imm16 = n << 12 | split_imm12(bits);
  const std::uint8_t low = split_imm5(bits);
  const std::uint8_t last = bits(4, 0);
  const bool is_signed = !bits[23];
  switch (bits(24, 20)) {
    case 0:
    case 10: {
      const std::uint32_t offset = bits[23] ? -split_imm12(bits) : split_imm12(bits);
      if (n == pc) return with_immediate(Alu::add, d, zero, literal_base(address) + offset, false);
      return with_immediate(bits[23] ? Alu::sub : Alu::add, d, n, split_imm12(bits), false);
    }
    case 4: return with_immediate(Alu::add, d, zero, imm16, false);
    case 12: return {.kind = Kind::move_top, .d = d, .imm = imm16 << 16};
    case 16:
    case 18:
    case 24:
    case 26: {
      if (bits[21] && low == 0) return {};
      const std::uint8_t width = is_signed ? last + 1 : last;
      return shifted(
          {.kind = Kind::saturate, .d = d, .m = n, .width = width, .is_signed = is_signed},
          bits(21, 20), low);
    }
    case 20:
    case 28: {
      const std::uint8_t width = last + 1;
      if (low + width > 32) return {};
      return {.kind = Kind::extract,
              .d = d,
              .n = n,
              .amount = low,
              .width = width,
              .is_signed = is_signed};
    }
    case 22:
      if (last < low) return {};
      return {.kind = Kind::insert,
              .d = d,
              .n = n == pc ? zero : n,
              .imm = ((2U << (last - low)) - 1) << low,
              .amount = low};
    default: return {};
  }
}

Instruction wide_system(Bits bits) {
  switch (bits(26, 20)) {
    case 0x38:
    case 0x39: return {.kind = Kind::write_special, .n = bits.any_register(16), .imm = bits(7, 0)};
    case 0x3A: return bits(10, 8) == 0 ? hint(bits(7, 0)) : Instruction{};
    case 0x3B:
      if (bits(7, 4) == 2) return {.kind = Kind::clear_exclusive};
      if (bits(7, 4) == 6) return {.kind = Kind::synchronise};
      return {.kind = bits(7, 5) == 2 ? Kind::nop : Kind::undefined};  // DSB and DMB
    case 0x3E:
    case 0x3F: return {.kind = Kind::read_special, .d = bits.any_register(8), .imm = bits(7, 0)};
    default: return {};
  }
}

Instruction wide_branch_or_system(Bits bits, std::uint32_t address) {
  const std::uint32_t sign = bits(26, 26);
  if (bits[12]) {
    const std::uint32_t offset = sign << 24 | (bits(13, 13) ^ sign ^ 1) << 23 |
                                 (bits(11, 11) ^ sign ^ 1) << 22 | bits(25, 16) << 12 |
                                 bits(10, 0) << 1;
    return {.kind = bits[14] ? Kind::call : Kind::branch,
            .imm = address + 4 + sign_extended(offset, 25)};
  }
  if (bits[14]) return {};
  if (bits(25, 23) == 7) return wide_system(bits);
  const std::uint32_t offset =
      sign << 20 | bits(11, 11) << 19 | bits(13, 13) << 18 | bits(21, 16) << 12 | bits(10, 0) << 1;
  return {.kind = Kind::branch,
          .imm = address + 4 + sign_extended(offset, 21),
          .condition = bits.any_register(22)};
}

Instruction wide_exclusive_or_table(Bits bits) {
  Instruction result{.kind = bits[20] ? Kind::load_exclusive : Kind::store_exclusive,
                     .d = bits.any_register(12),
                     .n = bits.any_register(16),
                     .width = 4};
  if (!bits[23]) {
    result.a = bits.any_register(8);
    result.imm = bits(7, 0) * 4;
    return result;
  }
  result.width = bits[4] ? 2 : 1;
  if (bits(7, 5) == 2) {
    result.a = bits.any_register(0);
    return result;
  }
  if (bits(7, 5) != 0 || !bits[20]) return {};
  return {
      .kind = Kind::table_branch, .n = result.n, .m = bits.any_register(0), .width = result.width};
}

Instruction wide_dual(Bits bits, std::uint32_t address) {
  Instruction result{.kind = bits[20] ? Kind::load_dual : Kind::store_dual,
                     .d = bits.any_register(12),
                     .n = bits.any_register(16),
                     .a = bits.any_register(8),
                     .imm = bits[23] ? bits(7, 0) * 4 : -(bits(7, 0) * 4)};
  if (result.n == pc) {
    result.n = zero;
    result.imm += literal_base(address);
  } else if (bits[21]) {
    result.indexing = bits[24] ? Indexing::pre : Indexing::post;
  }
  return result;
}

Instruction wide_single_transfer(Bits bits, std::uint32_t address) {
  const bool is_load = bits[20];
  const std::uint8_t width = 1 << bits(22, 21);
  Instruction result =
      transfer(is_load, width, bits.any_register(12), bits.any_register(16), bits(11, 0));
  result.is_signed = bits[24];
  if (width == 8 || (result.is_signed && (!is_load || width == 4))) return {};

  if (result.n == pc) {
    if (!is_load) return {};
    result.n = zero;
    result.imm = literal_base(address) + (bits[23] ? result.imm : -result.imm);
  } else if (!bits[23] && bits[11]) {
    if (!bits[10] && !bits[8]) return {};
    result.imm = bits[9] ? bits(7, 0) : -bits(7, 0);
    if (bits[8]) result.indexing = bits[10] ? Indexing::pre : Indexing::post;
  } else if (!bits[23]) {
    if (bits(11, 6) != 0) return {};
    result.indexing = Indexing::register_offset;
    result.m = bits.any_register(0);
    result.amount = bits(5, 4);
  }
  const bool is_preload = is_load && result.d == pc && width < 4;
  return is_preload ? Instruction{.kind = Kind::nop} : result;
}

Instruction wide_register_operation(Bits bits) {
  constexpr std::array reversals{Kind::reverse_bytes, Kind::reverse_halves, Kind::reverse_bits,
                                 Kind::reverse_signed_half};
  Instruction result{.d = bits.any_register(8), .m = bits.any_register(0)};
  if (bits(15, 12) != 15) return {};
  if (!bits[23] && bits(7, 4) == 0) {
    result.kind = Kind::shift_by_register;
    result.operand = static_cast<Operand>(bits(22, 21));
    result.n = bits.any_register(16);
    result.sets_flags = bits[20];
  } else if (!bits[23] && !bits[21] && bits[7] && bits.any_register(16) == pc) {
    result.kind = Kind::extend;
    result.amount = bits(5, 4) * 8;
    result.width = bits[22] ? 1 : 2;
    result.is_signed = !bits[20];
  } else if (bits(23, 20) == 9 && bits(7, 6) == 2) {
    result.kind = reversals[bits(5, 4)];
  } else if (bits(23, 20) == 11 && bits(7, 4) == 8) {
    result.kind = Kind::count_zeros;
  }
  return result;
}

Instruction wide_multiply_or_divide(Bits bits) {
  Instruction result{.d = bits.any_register(8),
                     .n = bits.any_register(16),
                     .m = bits.any_register(0),
                     .a = bits.any_register(12),
                     .is_signed = !bits[21]};
  switch (bits(23, 20) << 4 | bits(7, 4)) {
    case 0x00: result.kind = result.a == pc ? Kind::multiply : Kind::multiply_add; break;
    case 0x01: result.kind = Kind::multiply_subtract; break;
    case 0x9F:
    case 0xBF: result.kind = Kind::divide; break;
    case 0x80:
    case 0xA0:
    case 0xC0:
    case 0xE0:
      result.kind = bits[22] ? Kind::multiply_add_long : Kind::multiply_long;
      std::swap(result.d, result.a);
      break;
    default: break;
  }
  return result;
}

}  // namespace

Instruction decode_wide(Bits bits, std::uint32_t address) {
  switch (bits(28, 25)) {
    case 4:
      if (bits[22]) {
        return bits[24] || bits[21] ? wide_dual(bits, address) : wide_exclusive_or_table(bits);
      }
      if (bits[24] == bits[23]) return {};
      return multiple(bits[20], bits.any_register(16), bits(15, 0), bits[24], bits[21]);
    case 5: return wide_shifted_register(bits);
    case 8:
    case 10: return bits[15] ? wide_branch_or_system(bits, address) : wide_modified_immediate(bits);
    case 9:
    case 11:
      return bits[15] ? wide_branch_or_system(bits, address) : wide_plain_immediate(bits, address);
    case 12: return wide_single_transfer(bits, address);
    case 13: return bits[24] ? wide_multiply_or_divide(bits) : wide_register_operation(bits);
    default: return {};
  }
}

}  // namespace stepbench::sim::m3
