#include "sim/lpc1769/nvic.hpp"

#include <algorithm>

namespace stepbench::sim {

void Nvic::reset() {
  registers = {};
  pending_ = 0;
  lines_ = 0;
  enabled_ = bit(exception::first_irq) - 1;
  depth_ = 0;
  priority_.fill(0);
  priority_[exception::nmi] = -2;
  priority_[exception::hard_fault] = -1;
  set_priority_grouping(0);
  admit();
}

void Nvic::admit() {
  admitted_ = blocked_ ? bit(exception::nmi) | bit(exception::hard_fault) : enabled_;
}

void Nvic::clear_pending(unsigned exception) {
  // A request that is still there keeps its interrupt pending.
  if ((lines_ & bit(exception)) == 0 || is_active(exception)) pending_ &= ~bit(exception);
}

void Nvic::set_enabled(unsigned exception, bool enabled, Cycles now) {
  // The time for which it was disabled is no latency.
  if (enabled && !is_enabled(exception)) raised_at_[exception] = now;
  enabled_ = enabled ? enabled_ | bit(exception) : enabled_ & ~bit(exception);
  admit();
}

void Nvic::set_priority(unsigned exception, std::uint8_t priority) {
  constexpr int implemented_bits = 0xF8;
  priority_[exception] = priority & implemented_bits;
  group_[exception] = group_of(priority_[exception]);
}

void Nvic::set_priority_grouping(unsigned prigroup) {
  prigroup_ = prigroup;
  group_mask_ = ~((2 << prigroup) - 1);
  for (unsigned i = 0; i < exception::count; ++i) group_[i] = group_of(priority_[i]);
  group_[exception::none] = thread_priority;
}

void Nvic::set_blocked(bool blocked, Cycles now) {
  if (blocked_ && !blocked) unblocked_at_ = now;
  blocked_ = blocked;
  admit();
}

bool Nvic::is_active(unsigned exception) const {
  const auto* end = stack_.data() + depth_ + 1;
  return std::find(stack_.data() + 1, end, exception) != end;
}

unsigned Nvic::most_urgent() const {
  unsigned best = exception::none;
  for (std::uint64_t rest = pending_ & admitted_; rest != 0; rest &= rest - 1) {
    const unsigned candidate = std::countr_zero(rest);
    if (best == exception::none || priority_[candidate] < priority_[best]) best = candidate;
  }
  return best;
}

}  // namespace stepbench::sim
