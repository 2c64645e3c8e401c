// The instructions that only touch registers.
#include <algorithm>
#include <bit>
#include <utility>

#include "sim/cortex_m3/op.hpp"

namespace stepbench::sim::m3 {

namespace {

struct Shifted {
  std::uint32_t value;
  bool carry;
};

constexpr std::int64_t as_signed(std::uint32_t value) { return static_cast<std::int32_t>(value); }

constexpr std::uint32_t magnitude(std::uint32_t value, bool is_signed) {
  return is_signed && as_signed(value) < 0 ? -value : value;
}

// `amount` is 1 to 63.
template <Operand type>
constexpr Shifted shift(std::uint32_t value, unsigned amount) {
  if constexpr (type == Operand::lsl) {
    const std::uint64_t wide = std::uint64_t{value} << amount;
    return {static_cast<std::uint32_t>(wide), (wide >> 32 & 1) != 0};
  } else if constexpr (type == Operand::ror) {
    const std::uint32_t rotated = std::rotr(value, static_cast<int>(amount % 32));
    return {rotated, rotated >> 31 != 0};
  } else {
    const std::int64_t wide = type == Operand::asr ? as_signed(value) : std::int64_t{value};
    return {static_cast<std::uint32_t>(wide >> amount), (wide >> (amount - 1) & 1) != 0};
  }
}

template <Operand operand>
Shifted second_operand(const State& state, const Op& op) {
  if constexpr (operand == Operand::immediate) {
    return {op.imm, state.c};
  } else if constexpr (operand == Operand::rotated_immediate) {
    return {op.imm, op.imm >> 31 != 0};
  } else if constexpr (operand == Operand::plain) {
    return {state.r[op.m], state.c};
  } else if constexpr (operand == Operand::rrx) {
    return {state.r[op.m] >> 1 | std::uint32_t{state.c} << 31, state.r[op.m] % 2 != 0};
  } else {
    return shift<operand>(state.r[op.m], op.amount);
  }
}

void set_sign_and_zero(State& state, std::uint32_t result) {
  state.n = result >> 31 != 0;
  state.z = result == 0;
}

template <bool sets_flags>
std::uint32_t add_with_carry(State& state, std::uint32_t a, std::uint32_t b, bool carry) {
  const std::uint64_t sum = std::uint64_t{a} + b + (carry ? 1 : 0);
  const auto result = static_cast<std::uint32_t>(sum);
  if constexpr (sets_flags) {
    state.c = sum >> 32 != 0;
    state.v = ((a ^ result) & (b ^ result)) >> 31 != 0;
  }
  return result;
}

template <Alu alu, Operand operand, bool sets_flags>
Clocks arithmetic(State& state, const Op* op, Clocks now) {
  const std::uint32_t a = state.r[op->n];
  const auto [b, carry] = second_operand<operand>(state, *op);
  std::uint32_t result = 0;
  if constexpr (alu == Alu::and_) result = a & b;
  if constexpr (alu == Alu::bic) result = a & ~b;
  if constexpr (alu == Alu::orr) result = a | b;
  if constexpr (alu == Alu::orn) result = a | ~b;
  if constexpr (alu == Alu::eor) result = a ^ b;
  if constexpr (alu == Alu::add) result = add_with_carry<sets_flags>(state, a, b, false);
  if constexpr (alu == Alu::adc) result = add_with_carry<sets_flags>(state, a, b, state.c);
  if constexpr (alu == Alu::sub) result = add_with_carry<sets_flags>(state, a, ~b, true);
  if constexpr (alu == Alu::sbc) result = add_with_carry<sets_flags>(state, a, ~b, state.c);
  if constexpr (alu == Alu::rsb) result = add_with_carry<sets_flags>(state, ~a, b, true);
  if constexpr (sets_flags && alu < Alu::add) state.c = carry;
  if constexpr (sets_flags) set_sign_and_zero(state, result);
  state.r[op->d] = result;
  return go_on(state, op, now + 1);
}

constexpr std::size_t alu_count = static_cast<std::size_t>(Alu::rsb) + 1;
constexpr std::size_t operand_count = static_cast<std::size_t>(Operand::rotated_immediate) + 1;

template <std::size_t... index>
constexpr auto arithmetic_table(std::index_sequence<index...> /*indices*/) {
  return std::array<Handler, sizeof...(index)>{
      arithmetic<static_cast<Alu>(index / 2 / operand_count),
                 static_cast<Operand>(index / 2 % operand_count), index % 2 != 0>...};
}

template <Operand type>
Clocks shift_by_register(State& state, const Op* op, Clocks now) {
  Shifted result{state.r[op->n], state.c};
  if (const unsigned amount = state.r[op->m] & 0xFF; amount != 0) {
    result = shift<type>(result.value, type == Operand::ror ? amount : std::min(amount, 63U));
  }
  state.r[op->d] = result.value;
  if (op->sets_flags) {
    set_sign_and_zero(state, result.value);
    state.c = result.carry;
  }
  return go_on(state, op, now + 1);
}

// For the instructions that give one result in a fixed time.
template <std::uint32_t (*compute)(State&, const Op&)>
Clocks assign(State& state, const Op* op, Clocks now) {
  state.r[op->d] = compute(state, *op);
  return go_on(state, op, now + op->clocks);
}

std::uint32_t move_top(State& state, const Op& op) { return (state.r[op.d] & 0xFFFF) | op.imm; }

std::uint32_t multiply(State& state, const Op& op) {
  const std::uint32_t product = state.r[op.n] * state.r[op.m];
  if (op.sets_flags) set_sign_and_zero(state, product);
  return product;
}

std::uint32_t multiply_add(State& state, const Op& op) {
  return state.r[op.a] + state.r[op.n] * state.r[op.m];
}

std::uint32_t multiply_subtract(State& state, const Op& op) {
  return state.r[op.a] - state.r[op.n] * state.r[op.m];
}

std::uint32_t low_bits(std::uint32_t value, unsigned count, bool is_signed) {
  const std::uint32_t on_top = value << (32 - count);
  return is_signed ? as_signed(on_top) >> (32 - count) : on_top >> (32 - count);
}

std::uint32_t extend(State& state, const Op& op) {
  return low_bits(std::rotr(state.r[op.m], op.amount), op.width * 8, op.is_signed);
}

std::uint32_t extract(State& state, const Op& op) {
  return low_bits(state.r[op.n] >> op.amount, op.width, op.is_signed);
}

std::uint32_t insert(State& state, const Op& op) {
  return (state.r[op.d] & ~op.imm) | (state.r[op.n] << op.amount & op.imm);
}

std::uint32_t saturate(State& state, const Op& op) {
  std::int64_t value = as_signed(state.r[op.m]);
  if (op.operand == Operand::lsl) value = as_signed(state.r[op.m] << op.amount);
  if (op.operand == Operand::asr) value >>= op.amount;
  const std::int64_t span = std::int64_t{1} << (op.is_signed ? op.width - 1 : op.width);
  const std::int64_t result = std::clamp(value, op.is_signed ? -span : 0, span - 1);
  if (result != value) state.q = true;
  return result;
}

std::uint32_t count_zeros(State& state, const Op& op) { return std::countl_zero(state.r[op.m]); }

std::uint32_t swap_neighbours(std::uint32_t value, unsigned bits, std::uint32_t lower_mask) {
  return (value & lower_mask) << bits | (value >> bits & lower_mask);
}

std::uint32_t reverse_halves(State& state, const Op& op) {
  return swap_neighbours(state.r[op.m], 8, 0x00FF'00FF);
}

std::uint32_t reverse_bytes(State& state, const Op& op) {
  return std::rotr(reverse_halves(state, op), 16);
}

std::uint32_t reverse_signed_half(State& state, const Op& op) {
  return low_bits(reverse_halves(state, op), 16, true);
}

std::uint32_t reverse_bits(State& state, const Op& op) {
  const std::uint32_t nibbles = swap_neighbours(reverse_bytes(state, op), 4, 0x0F0F'0F0F);
  return swap_neighbours(swap_neighbours(nibbles, 2, 0x3333'3333), 1, 0x5555'5555);
}

template <bool accumulates>
Clocks multiply_long(State& state, const Op* op, Clocks now) {
  const std::uint32_t a = state.r[op->n];
  const std::uint32_t b = state.r[op->m];
  std::uint64_t result = op->is_signed ? as_signed(a) * as_signed(b) : std::uint64_t{a} * b;
  if constexpr (accumulates) result += std::uint64_t{state.r[op->a]} << 32 | state.r[op->d];
  state.r[op->d] = static_cast<std::uint32_t>(result);
  state.r[op->a] = result >> 32;
  const unsigned extra = timing::long_multiply_extra(magnitude(a, op->is_signed),
                                                     magnitude(b, op->is_signed), accumulates);
  return go_on(state, op, now + op->clocks + extra);
}

Clocks divide(State& state, const Op* op, Clocks now) {
  const std::uint32_t dividend = magnitude(state.r[op->n], op->is_signed);
  const std::uint32_t divisor = magnitude(state.r[op->m], op->is_signed);
  if (divisor == 0 && state.traps_division_by_zero()) {
    return fault(state, op, now, Stop::divide_by_zero);
  }
  const std::uint32_t quotient = divisor == 0 ? 0 : dividend / divisor;
  const bool negative = op->is_signed && as_signed(state.r[op->n] ^ state.r[op->m]) < 0;
  state.r[op->d] = negative ? -quotient : quotient;
  return go_on(state, op, now + op->clocks + timing::divide_extra(dividend, divisor));
}

}  // namespace

Handler arithmetic_handler(const Instruction& instruction) {
  static constexpr auto table =
      arithmetic_table(std::make_index_sequence<alu_count * operand_count * 2>());
  static constexpr std::array<Handler, 4> shifts{
      shift_by_register<Operand::lsl>, shift_by_register<Operand::lsr>,
      shift_by_register<Operand::asr>, shift_by_register<Operand::ror>};
  const auto alu = static_cast<std::size_t>(instruction.alu);
  const auto operand = static_cast<std::size_t>(instruction.operand);
  switch (instruction.kind) {
    case Kind::arithmetic:
      return table[(alu * operand_count + operand) * 2 + (instruction.sets_flags ? 1 : 0)];
    case Kind::shift_by_register: return shifts[operand];
    case Kind::move_top: return assign<move_top>;
    case Kind::multiply: return assign<multiply>;
    case Kind::multiply_add: return assign<multiply_add>;
    case Kind::multiply_subtract: return assign<multiply_subtract>;
    case Kind::multiply_long: return multiply_long<false>;
    case Kind::multiply_add_long: return multiply_long<true>;
    case Kind::divide: return divide;
    case Kind::extend: return assign<extend>;
    case Kind::extract: return assign<extract>;
    case Kind::insert: return assign<insert>;
    case Kind::saturate: return assign<saturate>;
    case Kind::count_zeros: return assign<count_zeros>;
    case Kind::reverse_bits: return assign<reverse_bits>;
    case Kind::reverse_bytes: return assign<reverse_bytes>;
    case Kind::reverse_halves: return assign<reverse_halves>;
    case Kind::reverse_signed_half: return assign<reverse_signed_half>;
    default: return nullptr;
  }
}

}  // namespace stepbench::sim::m3
