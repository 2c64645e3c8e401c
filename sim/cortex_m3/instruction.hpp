// A Thumb instruction of ARMv7-M, with the differences between its encodings taken out.
#pragma once

#include <cstdint>

namespace stepbench::sim::m3 {

inline constexpr std::uint8_t sp = 13;
inline constexpr std::uint8_t lr = 14;
inline constexpr std::uint8_t pc = 15;
// Two registers that the chip lacks. They make MOV an ORR, CMP a SUBS and a literal a plain load.
inline constexpr std::uint8_t zero = 16;
inline constexpr std::uint8_t discard = 17;

inline constexpr std::uint8_t always = 14;  // as a condition

enum class Kind : std::uint8_t {
  undefined,
  nop,
  if_then,            // imm: the new ITSTATE
  arithmetic,         // d = n `alu` operand
  shift_by_register,  // d = n `operand` m
  move_top,
  multiply,
  multiply_add,  // d = a + n * m
  multiply_subtract,
  multiply_long,  // a:d = n * m
  multiply_add_long,
  divide,
  extend,    // `width` bytes of m, rotated by `amount`
  extract,   // `width` bits of n, from bit `amount`
  insert,    // n, shifted by `amount`, into the bits `imm` of d
  saturate,  // m, shifted as `operand` says, to `width` bits
  count_zeros,
  reverse_bits,
  reverse_bytes,
  reverse_halves,
  reverse_signed_half,
  load,  // `width` bytes, to or from d
  store,
  load_dual,  // d and a
  store_dual,
  load_multiple,  // imm: the list
  store_multiple,
  load_exclusive,
  store_exclusive,  // a: the status
  clear_exclusive,
  branch,  // imm: the target
  call,
  branch_if_zero,
  branch_unless_zero,
  branch_exchange,  // to m
  call_exchange,
  branch_to_sum,  // MOV and ADD to the PC: n + m
  table_branch,
  read_special,  // imm: SYSm
  write_special,
  change_masks,  // imm: the bits of CPS
  synchronise,
  supervisor_call,
  breakpoint,
  wait_for_interrupt,
  wait_for_event,
  send_event,
};

enum class Alu : std::uint8_t { and_, bic, orr, orn, eor, add, adc, sub, sbc, rsb };

// The shifts are of m, by `amount`, which is never 0. A rotated immediate sets the carry.
enum class Operand : std::uint8_t { lsl, lsr, asr, ror, rrx, plain, immediate, rotated_immediate };

enum class Indexing : std::uint8_t {
  offset,           // n + imm
  register_offset,  // n + (m << amount)
  pre,              // n + imm, written back
  post,             // n, and n + imm is written back
};

struct Instruction {
  Kind kind = Kind::undefined;
  Alu alu = Alu::add;
  Operand operand = Operand::immediate;
  Indexing indexing = Indexing::offset;
  std::uint8_t d = discard;
  std::uint8_t n = zero;
  std::uint8_t m = zero;
  std::uint8_t a = zero;
  std::uint32_t imm = 0;
  std::uint8_t amount = 0;
  std::uint8_t width = 0;
  std::uint8_t condition = always;
  std::uint8_t length = 2;  // in bytes
  bool sets_flags = false;
  bool is_signed = false;
  bool descending = false;  // of a multiple transfer, as is the next
  bool writes_back = false;
};

constexpr bool is_wide(std::uint16_t first_half) { return first_half >= 0xE800; }

// `second` is only looked at if is_wide(first).
Instruction decode(std::uint16_t first, std::uint16_t second, std::uint32_t address,
                   bool in_it_block);

}  // namespace stepbench::sim::m3
