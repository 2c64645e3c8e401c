// Branches, the special registers, and the ops that hold a block together.
#include <utility>

#include "sim/cortex_m3/op.hpp"

namespace stepbench::sim::m3 {

namespace {

template <unsigned condition>
bool holds(const State& state) {
  constexpr unsigned test = condition / 2;
  bool result = true;
  if constexpr (test == 0) result = state.z;
  if constexpr (test == 1) result = state.c;
  if constexpr (test == 2) result = state.n;
  if constexpr (test == 3) result = state.v;
  if constexpr (test == 4) result = state.c && !state.z;
  if constexpr (test == 5) result = state.n == state.v;
  if constexpr (test == 6) result = state.n == state.v && !state.z;
  return test == 7 || result != (condition % 2 != 0);
}

inline Clocks branch_if(bool taken, State& state, const Op* op, Clocks now) {
  if (taken) return jump(state, op, now + 1 + timing::refill_known_target, op->imm);
  return go_on(state, op, now + 1);
}

template <unsigned condition>
Clocks branch(State& state, const Op* op, Clocks now) {
  return branch_if(holds<condition>(state), state, op, now);
}

template <unsigned condition>
Clocks guard(State& state, const Op* op, Clocks now) {
  if (holds<condition>(state)) return op[1].run(state, op + 1, now);
  return go_on(state, op + 1, now + timing::skipped);
}

struct Conditional {
  Handler branch;
  Handler guard;
};

template <unsigned... condition>
constexpr auto conditional_table(std::integer_sequence<unsigned, condition...> /*conditions*/) {
  return std::array{Conditional{branch<condition>, guard<condition>}...};
}

constexpr auto conditionals = conditional_table(std::make_integer_sequence<unsigned, 16>());

template <bool on_zero>
Clocks compare_and_branch(State& state, const Op* op, Clocks now) {
  return branch_if((state.r[op->n] == 0) == on_zero, state, op, now);
}

Clocks call(State& state, const Op* op, Clocks now) {
  state.r[lr] = op->address + op->length + 1;
  return branch_if(true, state, op, now);
}

Clocks branch_exchange(State& state, const Op* op, Clocks now) {
  return exchange(state, op, now + 1, state.r[op->m]);
}

Clocks call_exchange(State& state, const Op* op, Clocks now) {
  const std::uint32_t target = state.r[op->m];
  state.r[lr] = op->address + op->length + 1;
  return exchange(state, op, now + 1, target);
}

Clocks branch_to_sum(State& state, const Op* op, Clocks now) {
  const std::uint32_t target = (state.r[op->n] + state.r[op->m]) & ~1U;
  return jump(state, op, now + 1 + timing::refill_computed_target, target);
}

enum SpecialRegister : std::uint32_t {
  last_status_register = 7,
  msp = 8,
  psp = 9,
  primask = 16,
  basepri = 17,
  basepri_max = 18,
  faultmask = 19,
  control = 20,
};

bool is_privileged(const State& state) { return state.exception != 0 || !state.unprivileged; }

std::uint32_t special_register(State& state, std::uint32_t number) {
  if (number <= last_status_register) {
    return ((number & 1) != 0 ? state.exception : 0) | ((number & 4) == 0 ? state.apsr() : 0);
  }
  if (number == control) return (state.unprivileged ? 1 : 0) | (state.on_process_stack ? 2 : 0);
  if (!is_privileged(state)) return 0;
  switch (number) {
    case msp: return state.main_sp();
    case psp: return state.process_sp();
    case primask: return state.primask ? 1 : 0;
    case basepri:
    case basepri_max: return state.basepri;
    case faultmask: return state.faultmask ? 1 : 0;
    default: return 0;
  }
}

void set_faultmask(State& state, bool masked) {
  const bool in_nmi_or_hard_fault = state.exception == 2 || state.exception == 3;
  if (!masked || !in_nmi_or_hard_fault) state.faultmask = masked;
}

void set_main_stack(State& state, std::uint32_t top) {
  state.main_sp() = top;
  if (top >= state.stack.limit && top <= state.stack.top) return;
  // Another stack, whose end is not known.
  state.stack = {.top = top, .lowest = top, .peak_bytes = state.stack.peak_bytes};
}

void set_special_register(State& state, std::uint32_t number, std::uint32_t value) {
  constexpr std::uint32_t priority_bits = 0xF8;  // the LPC1769 has five
  const std::uint8_t priority = value & priority_bits;
  if (number < 4) state.set_apsr(value);
  if (!is_privileged(state)) return;
  switch (number) {
    case msp: set_main_stack(state, value & ~3U); break;
    case psp: state.process_sp() = value & ~3U; break;
    case primask: state.primask = value % 2 != 0; break;
    case basepri: state.basepri = priority; break;
    case basepri_max:
      if (priority != 0 && (priority < state.basepri || state.basepri == 0))
        state.basepri = priority;
      break;
    case faultmask: set_faultmask(state, value % 2 != 0); break;
    case control:
      state.unprivileged = value % 2 != 0;
      if (state.exception == 0) state.select_stack((value & 2) != 0);
      break;
    default: break;
  }
}

Clocks read_special(State& state, const Op* op, Clocks now) {
  state.r[op->d] = special_register(state, op->imm);
  return go_on(state, op, now + op->clocks);
}

template <Stop reason>
Clocks stop_for(State& state, const Op* op, Clocks now) {
  state.request(reason);
  return pause_after(state, op, now + op->clocks);
}

Clocks write_special(State& state, const Op* op, Clocks now) {
  set_special_register(state, op->imm, state.r[op->n]);
  return stop_for<Stop::deadline>(state, op, now);
}

Clocks change_masks(State& state, const Op* op, Clocks now) {
  const bool masked = (op->imm & 16) != 0;
  if (is_privileged(state)) {
    if ((op->imm & 2) != 0) state.primask = masked;
    if ((op->imm & 1) != 0) set_faultmask(state, masked);
  }
  return masked ? go_on(state, op, now + op->clocks) : stop_for<Stop::deadline>(state, op, now);
}

Clocks do_nothing(State& state, const Op* op, Clocks now) {
  return go_on(state, op, now + op->clocks);
}

Clocks synchronise(State& state, const Op* op, Clocks now) {
  return jump(state, op, now + 1 + timing::refill_computed_target, op->address + op->length);
}

Clocks send_event(State& state, const Op* op, Clocks now) {
  state.event = true;
  return do_nothing(state, op, now);
}

Clocks wait_for_event(State& state, const Op* op, Clocks now) {
  if (std::exchange(state.event, false)) return do_nothing(state, op, now);
  return stop_for<Stop::wait_for_event>(state, op, now);
}

template <Stop reason>
Clocks always_fault(State& state, const Op* op, Clocks now) {
  return fault(state, op, now, reason);
}

}  // namespace

Handler control_handler(const Instruction& instruction) {
  switch (instruction.kind) {
    case Kind::undefined: return always_fault<Stop::undefined_instruction>;
    case Kind::breakpoint: return always_fault<Stop::breakpoint>;
    case Kind::nop:
    case Kind::if_then: return do_nothing;
    case Kind::branch: return conditionals[instruction.condition].branch;
    case Kind::call: return call;
    case Kind::branch_if_zero: return compare_and_branch<true>;
    case Kind::branch_unless_zero: return compare_and_branch<false>;
    case Kind::branch_exchange: return branch_exchange;
    case Kind::call_exchange: return call_exchange;
    case Kind::branch_to_sum: return branch_to_sum;
    case Kind::read_special: return read_special;
    case Kind::write_special: return write_special;
    case Kind::change_masks: return change_masks;
    case Kind::synchronise: return synchronise;
    case Kind::supervisor_call: return stop_for<Stop::supervisor_call>;
    case Kind::wait_for_interrupt: return stop_for<Stop::wait_for_interrupt>;
    case Kind::wait_for_event: return wait_for_event;
    case Kind::send_event: return send_event;
    default: return nullptr;
  }
}

Handler condition_guard(unsigned condition) { return conditionals[condition].guard; }

Clocks fetch_line(State& state, const Op* op, Clocks now) {
  return op[1].run(state, op + 1, state.memory.accelerator.fetch(op->imm, now));
}

Clocks expose_pc(State& state, const Op* op, Clocks now) {
  state.r[pc] = op->address + 4;
  return op[1].run(state, op + 1, now);
}

Clocks settle_sp(State& state, const Op* op, Clocks now) {
  state.r[sp] &= ~3U;
  state.watch_stack();
  return go_on(state, op, now);
}

Clocks leave_block(State& state, const Op* op, Clocks now) {
  return jump(state, op, now - op->imm, op->address);
}

Clocks fetch_nothing(State& state, const Op* op, Clocks now) {
  const bool in_boot_rom = op->address - boot_rom_base < boot_rom_size;
  return fault(state, op, now, in_boot_rom ? Stop::boot_rom : Stop::bad_fetch, op->address);
}

[[gnu::noinline]] Clocks pause_after(State& state, const Op* op, Clocks now) {
  state.paused_at = op + 1;
  state.it_state = op[1].it_state;
  state.deadline = 0;
  return jump(state, op, now, op[1].address);
}

[[gnu::noinline]] Clocks fault(State& state, const Op* op, Clocks now, Stop reason,
                               std::uint32_t value) {
  state.request(reason);
  state.stop_value = value;
  state.it_state = op->it_state;
  return jump(state, op, now + 1, op->address);
}

[[gnu::noinline]] Clocks jump_out_of_thumb(State& state, const Op* op, Clocks now,
                                           std::uint32_t target) {
  if (target >= 0xF000'0000 && state.exception != 0) {
    state.request(Stop::exception_return);
    state.stop_value = target;
    return jump(state, op, now, op->address);
  }
  if (target % 2 == 0) return fault(state, op, now, Stop::arm_state, target);
  return jump(state, op, now + timing::refill_computed_target, target - 1);
}

}  // namespace stepbench::sim::m3
