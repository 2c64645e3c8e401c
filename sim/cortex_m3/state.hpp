// All that an instruction can read or change.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "sim/cortex_m3/memory.hpp"

namespace stepbench::sim::m3 {

struct Op;

// Why the processor stopped. After a fault, the PC is that of the instruction at fault.
enum class Stop : std::uint8_t {
  deadline,  // or a mask was lowered: look for an exception to take
  exception_return,
  supervisor_call,
  wait_for_interrupt,
  wait_for_event,
  boot_rom,        // the PC is in it
  stack_overflow,  // execution may go on
  // The faults.
  undefined_instruction,
  arm_state,
  bad_exception_return,
  unaligned_access,
  divide_by_zero,
  bad_read,
  bad_write,
  bad_fetch,
  breakpoint,
};

struct Registers {
  std::array<std::uint32_t, discard + 1> r{};  // r[pc] is only right while it is stopped
  bool n = false;
  bool z = false;
  bool c = false;
  bool v = false;
  bool q = false;
  bool primask = false;
  bool faultmask = false;
  bool unprivileged = false;
  bool on_process_stack = false;
  bool exclusive = false;
  bool event = false;
  std::uint8_t basepri = 0;
  std::uint8_t it_state = 0;
  std::uint8_t exception = 0;  // IPSR
  std::uint32_t other_sp = 0;
  std::uint32_t ccr = 0;  // a copy of the system control block's

  std::uint32_t apsr() const {
    return std::uint32_t{n} << 31 | z << 30 | c << 29 | v << 28 | q << 27;
  }
  void set_apsr(std::uint32_t value) {
    n = (value >> 31 & 1) != 0;
    z = (value >> 30 & 1) != 0;
    c = (value >> 29 & 1) != 0;
    v = (value >> 28 & 1) != 0;
    q = (value >> 27 & 1) != 0;
  }
  void select_stack(bool process) {
    if (std::exchange(on_process_stack, process) != process) std::swap(r[sp], other_sp);
  }
  std::uint32_t& main_sp() { return on_process_stack ? other_sp : r[sp]; }
  std::uint32_t& process_sp() { return on_process_stack ? r[sp] : other_sp; }

  bool traps_unaligned() const { return (ccr & 8) != 0; }
  bool traps_division_by_zero() const { return (ccr & 16) != 0; }
  bool aligns_frames() const { return (ccr & 0x200) != 0; }
};

// How deep the main stack has been. Process stacks are an RTOS's business.
struct StackWatch {
  std::uint32_t top = 0;
  std::uint32_t lowest = 0;
  std::uint32_t limit = 0;  // under it is an overflow
  std::uint32_t peak_bytes = 0;
};

struct State : Registers {
  explicit State(Peripherals& peripherals) : memory(peripherals) {}

  // Ends the run after the instruction in hand.
  void request(Stop reason) {
    stop = reason;
    deadline = 0;
  }

  void watch_stack() {
    if (r[sp] < stack.lowest) [[unlikely]]
      note_deeper_stack();
  }
  void note_deeper_stack() {
    if (on_process_stack) return;
    if (r[sp] < stack.limit && stack.lowest >= stack.limit) request(Stop::stack_overflow);
    stack.lowest = r[sp];
    stack.peak_bytes = std::max(stack.peak_bytes, stack.top - stack.lowest);
  }

  Clocks deadline = 0;
  std::uint64_t instructions = 0;
  const Op* paused_at = nullptr;  // if it stopped in the middle of a block
  Stop stop = Stop::deadline;
  std::uint32_t stop_value = 0;  // the address of a bad access, or EXC_RETURN
  StackWatch stack;
  Memory memory;
};

}  // namespace stepbench::sim::m3
