// What ArmCpu does, and says, when the firmware goes wrong.
#include <fmt/core.h>

#include "harness/target/exception_name.hpp"
#include "sim/emu/arm_cpu.hpp"

namespace stepbench::sim {

namespace {

constexpr unsigned bus_fault = 5;
constexpr unsigned usage_fault = 6;

struct FaultKind {
  unsigned exception;
  std::uint32_t cfsr_bits;
  std::string what;
  std::string_view advice;
};

FaultKind kind_of_fault(m3::Stop stop, std::uint32_t value) {
  constexpr std::uint32_t precise_with_address = 0x8200;
  constexpr std::string_view bad_pointer = "Look for a null or stray pointer.";
  constexpr std::string_view bad_jump =
      "Look for a bad function pointer, vector or return address.";
  switch (stop) {
    case m3::Stop::bad_read:
      return {bus_fault, precise_with_address,
              fmt::format("a read of 0x{:08X}, where there is nothing to read", value),
              bad_pointer};
    case m3::Stop::bad_write:
      return {bus_fault, precise_with_address,
              fmt::format("a write to 0x{:08X}, where there is nothing to write", value),
              bad_pointer};
    case m3::Stop::bad_fetch: return {bus_fault, 1U << 8, "a jump out of the memory", bad_jump};
    case m3::Stop::arm_state:
      return {usage_fault, 1U << 17,
              fmt::format("a jump to 0x{:08X}, which lacks the Thumb bit", value), bad_jump};
    case m3::Stop::bad_exception_return:
      return {usage_fault, 1U << 18, "a return from an exception with a damaged frame or LR",
              bad_jump};
    case m3::Stop::unaligned_access:
      return {usage_fault, 1U << 24, fmt::format("an unaligned access to 0x{:08X}", value),
              "Look for a cast pointer or a packed structure."};
    case m3::Stop::divide_by_zero: return {usage_fault, 1U << 25, "a division by zero", ""};
    case m3::Stop::breakpoint:
      return {exception::hard_fault, 0, "a breakpoint, with no debugger",
              "This is often a failed assertion."};
    default:
      return {usage_fault, 1U << 16, "an undefined instruction",
              "This is a trap, a stray jump, or code that was not built for a Cortex-M3."};
  }
}

}  // namespace

std::string ArmCpu::place() const {
  const m3::State& state = processor_.state();
  const std::uint32_t pc = state.r[m3::pc];
  std::string text = "at PC " + image_.symbols.describe(pc);
  const bool in_file = pc >= image_.vector_table && pc < image_.end;
  if (!in_file && pc < m3::flash_size) text += ", which is erased flash (is the file cut short?)";
  if (!in_file) text += ", with LR " + image_.symbols.describe(state.r[m3::lr] & ~1U);
  if (nvic_.depth() == 0) return text;
  return fmt::format("{}, in the {} handler", text, harness::exception_name(nvic_.current()));
}

std::string ArmCpu::whereabouts() const {
  if (!first_fault_.empty()) return "stopped by " + first_fault_;
  return fmt::format("{} {}{}", asleep_since_ != never ? "asleep" : "running", place(),
                     ceiling() <= 0 && asleep_since_ == never ? ", with interrupts masked" : "");
}

void ArmCpu::report_fault(const std::string& what, const std::string& advice) {
  if (first_fault_.empty()) first_fault_ = what;
  chip_.observer().violation(
      {.rule = "cpu_fault", .time_s = harness::to_seconds(now()), .what = what, .advice = advice});
}

void ArmCpu::raise_fault(m3::Stop stop) {
  const m3::State& state = processor_.state();
  const m3::StackWatch& stack = state.stack;
  const bool under_stack = stop == m3::Stop::bad_write && state.stop_value < stack.limit &&
                           state.r[m3::sp] - state.stop_value <= 1024;
  if (stop == m3::Stop::stack_overflow || under_stack) {
    report_fault(fmt::format("a stack overflow {}: the stack has outgrown its {} bytes", place(),
                             stack.top - stack.limit),
                 "Look for deep recursion or a large local array.");
    // From here on it would run on whatever the stack has overwritten.
    locked_up_ = true;
    return;
  }

  const FaultKind kind = kind_of_fault(stop, state.stop_value);
  if (first_fault_.empty()) {
    report_fault(fmt::format("a hard fault {}: {}", place(), kind.what), std::string(kind.advice));
  }
  nvic_.registers.cfsr |= kind.cfsr_bits;
  if (kind.exception == bus_fault) nvic_.registers.bfar = state.stop_value;
  constexpr unsigned shcsr_enable_shift = 12;  // from an exception's number to its bit
  escalate(kind.exception,
           kind.exception != exception::hard_fault &&
               (nvic_.registers.shcsr >> (kind.exception + shcsr_enable_shift) & 1) != 0);
}

// An exception that cannot wait becomes a HardFault if it may not be taken, and a lock-up if even
// that may not.
void ArmCpu::escalate(unsigned exception, bool enabled) {
  constexpr std::uint32_t hfsr_forced = 1U << 30;
  const int bar = std::min(nvic_.running_priority(), ceiling());
  if (!enabled || nvic_.priority(exception) >= bar) {
    if (first_fault_.empty()) {
      report_fault(fmt::format("a hard fault {}: an SVC at a priority that holds it back", place()),
                   "");
    }
    nvic_.registers.hfsr |= hfsr_forced;
    exception = exception::hard_fault;
    locked_up_ = bar < 0;
    if (locked_up_) return;
  }
  nvic_.set_pending(exception, now());
  take_exception(exception);
}

}  // namespace stepbench::sim
