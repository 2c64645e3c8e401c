// An instruction made ready to run, and the ways in which its handler can end.
//
// The ops of a block stand in a row, and each handler ends by calling the next one's. The optimiser
// turns those calls into jumps; without it, the length of a block bounds their depth.
#pragma once

#include "sim/cortex_m3/state.hpp"

namespace stepbench::sim::m3 {

// `now` is when the op starts. Returns when the block was left, with r[pc] set.
using Handler = Clocks (*)(State& state, const Op* op, Clocks now);

struct Op : Instruction {
  std::uint32_t address = 0;
  Handler run = nullptr;
  std::uint8_t clocks = 0;
  std::uint8_t it_state = 0;
  std::uint8_t ordinal = 0;  // how many of the block's instructions are done when this op is
};

// Each gives null for an instruction that is not of its sort.
Handler arithmetic_handler(const Instruction& instruction);
Handler memory_handler(const Instruction& instruction);
Handler control_handler(const Instruction& instruction);

// Ops that are no instruction. They stand before the one at their address, and take no time of
// their own.
Handler condition_guard(unsigned condition);                // skips the next op unless it holds
Clocks fetch_line(State& state, const Op* op, Clocks now);  // the one at imm
Clocks expose_pc(State& state, const Op* op, Clocks now);
Clocks settle_sp(State& state, const Op* op, Clocks now);
Clocks leave_block(State& state, const Op* op, Clocks now);  // gives back imm clocks
Clocks fetch_nothing(State& state, const Op* op, Clocks now);

Clocks pause_after(State& state, const Op* op, Clocks now);
Clocks fault(State& state, const Op* op, Clocks now, Stop reason, std::uint32_t value = 0);

// In these, `now` is when the op ends.
inline Clocks go_on(State& state, const Op* op, Clocks now) {
  if (now >= state.deadline) [[unlikely]]
    return pause_after(state, op, now);
  return op[1].run(state, op + 1, now);
}

inline Clocks jump(State& state, const Op* op, Clocks now, std::uint32_t target) {
  state.r[pc] = target;
  state.instructions += op->ordinal;
  return now;
}

Clocks jump_out_of_thumb(State& state, const Op* op, Clocks now, std::uint32_t target);

// To an address with the Thumb bit, or out of an exception.
inline Clocks exchange(State& state, const Op* op, Clocks now, std::uint32_t target) {
  if (target % 2 == 0 || target >= 0xF000'0000) [[unlikely]] {
    return jump_out_of_thumb(state, op, now, target);
  }
  return jump(state, op, now + timing::refill_computed_target, target - 1);
}

}  // namespace stepbench::sim::m3
