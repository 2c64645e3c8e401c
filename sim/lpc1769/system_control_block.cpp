#include "sim/lpc1769/system_control_block.hpp"

#include <bit>

namespace stepbench::sim {

namespace {

using Scb = SystemControlBlock;

constexpr std::uint32_t irq_bank_size = 0x80;
constexpr std::uint32_t nmi_set = 1U << 31;
constexpr std::uint32_t pend_sv_set = 1U << 28;
constexpr std::uint32_t sys_tick_set = 1U << 26;

bool holds_irq_bits(std::uint32_t offset) {
  return offset >= Scb::iser && offset < Scb::iabr + irq_bank_size;
}

// The exception whose priority is the register's first byte, or none.
unsigned first_priority_in(std::uint32_t offset) {
  if (offset - Scb::ipr < 240) return exception::first_irq + offset - Scb::ipr;
  if (offset - Scb::shpr < 12) return 4 + offset - Scb::shpr;
  return exception::none;
}

}  // namespace

std::uint32_t Scb::read_irq_bits(std::uint32_t offset) const {
  const unsigned first = exception::first_irq + offset % irq_bank_size * 8;
  std::uint32_t bits = 0;
  for (unsigned i = first; i < std::min(first + 32, exception::count); ++i) {
    const bool set = offset < ispr   ? nvic_.is_enabled(i)
                     : offset < iabr ? nvic_.is_pending(i)
                                     : nvic_.is_active(i);
    if (set) bits |= 1U << (i - first);
  }
  return bits;
}

void Scb::write_irq_bits(std::uint32_t offset, std::uint32_t value, Cycles now) {
  const unsigned first = exception::first_irq + offset % irq_bank_size * 8;
  const std::uint32_t bank = offset - offset % irq_bank_size;
  for (; value != 0; value &= value - 1) {
    const unsigned i = first + std::countr_zero(value);
    if (i >= exception::count) return;
    if (bank == iser || bank == icer) nvic_.set_enabled(i, bank == iser, now);
    if (bank == ispr) nvic_.set_pending_by_software(i, now);
    if (bank == icpr) nvic_.clear_pending(i);
  }
}

std::uint32_t Scb::interrupt_state() const {
  std::uint32_t state = nvic_.current() | nvic_.most_urgent() << 12;
  if (nvic_.depth() <= 1) state |= 1U << 11;
  if ((read_irq_bits(ispr) | read_irq_bits(ispr + 4)) != 0) state |= 1U << 22;
  if (nvic_.is_pending(exception::sys_tick)) state |= sys_tick_set;
  if (nvic_.is_pending(exception::pend_sv)) state |= pend_sv_set;
  if (nvic_.is_pending(exception::nmi)) state |= nmi_set;
  return state;
}

void Scb::write_interrupt_state(std::uint32_t value, Cycles now) {
  if ((value & nmi_set) != 0) nvic_.set_pending(exception::nmi, now);
  if ((value & pend_sv_set) != 0) nvic_.set_pending(exception::pend_sv, now);
  if ((value & pend_sv_set >> 1) != 0) nvic_.clear_pending(exception::pend_sv);
  if ((value & sys_tick_set) != 0) nvic_.set_pending(exception::sys_tick, now);
  if ((value & sys_tick_set >> 1) != 0) nvic_.clear_pending(exception::sys_tick);
}

std::uint32_t* Scb::plain_register(std::uint32_t offset) {
  Nvic::CpuRegisters& registers = nvic_.registers;
  switch (offset) {
    case vtor: return &registers.vtor;
    case scr: return &registers.scr;
    case ccr: return &registers.ccr;
    case shcsr: return &registers.shcsr;
    case cfsr: return &registers.cfsr;
    case hfsr: return &registers.hfsr;
    case mmfar: return &registers.mmfar;
    case bfar: return &registers.bfar;
    default: return nullptr;
  }
}

std::uint32_t Scb::read(std::uint32_t offset, Cycles /*now*/) {
  if (holds_irq_bits(offset)) return read_irq_bits(offset);
  if (const unsigned first = first_priority_in(offset)) {
    std::uint32_t bytes = 0;
    for (unsigned i = 0; i < 4 && first + i < exception::count; ++i) {
      bytes |= static_cast<std::uint32_t>(nvic_.priority(first + i)) << 8 * i;
    }
    return bytes;
  }
  if (const std::uint32_t* plain = plain_register(offset)) return *plain;
  switch (offset) {
    case ictr: return 1;             // up to 64 interrupts
    case cpuid: return 0x412F'C230;  // Cortex-M3 r2p0
    case icsr: return interrupt_state();
    case aircr: return 0xFA05'0000 | nvic_.priority_grouping() << 8;
    case dfsr: return 0;
    case demcr: return dwt_.demcr();
    default: return unmodelled(offset);
  }
}

void Scb::write_lanes(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes, Cycles now) {
  if (holds_irq_bits(offset)) return write_irq_bits(offset, value, now);
  if (const unsigned first = first_priority_in(offset)) {
    for (unsigned i = 0; i < 4 && first + i < exception::count; ++i) {
      if ((lanes >> 8 * i & 1) != 0) nvic_.set_priority(first + i, value >> 8 * i & 0xFF);
    }
    return;
  }
  if (std::uint32_t* plain = plain_register(offset)) {
    *plain = offset == cfsr || offset == hfsr ? *plain & ~value : (*plain & ~lanes) | value;
    return;
  }
  switch (offset) {
    case icsr: write_interrupt_state(value, now); break;
    case aircr:
      if (value >> 16 != 0x05FA) break;
      nvic_.set_priority_grouping(value >> 8 & 7);
      if ((value & 4) != 0) backplane_.reset_requested = true;
      break;
    case dfsr: break;
    case demcr: dwt_.set_demcr((dwt_.demcr() & ~lanes) | value, now); break;
    case stir:
      if (value < exception::count - exception::first_irq) {
        nvic_.set_pending_by_software(exception::first_irq + value, now);
      }
      break;
    default: unmodelled(offset);
  }
}

}  // namespace stepbench::sim
