#include "sim/lpc1769/sys_tick.hpp"

#include "sim/lpc1769/interrupt_ledger.hpp"

namespace stepbench::sim {

void SysTick::reset(Cycles /*now*/) {
  value_ = reload_ = 0;
  control_ = 4;
  counted_out_ = false;
  plan();
}

void SysTick::set_clock(Clock clock, Cycles now) {
  catch_up(now);
  clock_ = clock;
  tick_ = clock_.tick_at(now);
  plan();
}

// Reaching 0 is an event, so at most one reload lies between the last call and this.
void SysTick::catch_up(Cycles now) {
  const std::uint64_t tick = clock_.tick_at(now);
  const std::uint64_t elapsed = tick - std::exchange(tick_, tick);
  if (!counting() || elapsed == 0) return;
  if (value_ != 0) {
    value_ -= elapsed;
  } else if (reload_ != 0) {
    value_ = reload_ + 1 - elapsed;
  }
}

void SysTick::plan() {
  const bool stands = !counting() || (value_ == 0 && reload_ == 0);
  schedule(stands ? never : clock_.time_of(tick_ + (value_ != 0 ? value_ : reload_ + 1)));
}

void SysTick::on_event(Cycles now) {
  catch_up(now);
  counted_out_ = true;
  if ((control_ & 2) != 0) {
    Nvic& nvic = backplane_.nvic;
    if (nvic.is_pending(exception::sys_tick)) {
      check_lost_interrupt(nvic, backplane_.observer, exception::sys_tick, raised_at_, now);
    }
    raised_at_ = now;
    nvic.set_pending(exception::sys_tick, now);
  }
  plan();
}

std::uint32_t SysTick::read(std::uint32_t offset, Cycles now) {
  switch (offset) {
    case ctrl: return control_ | (std::exchange(counted_out_, false) ? 1U << 16 : 0);
    case load: return reload_;
    case val: catch_up(now); return value_;
    default: return 999'999;  // 10 ms at 100 MHz
  }
}

void SysTick::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  catch_up(now);
  if (offset == ctrl) control_ = value & 7;
  if (offset == load) reload_ = value & 0xFF'FFFF;
  if (offset == val) {
    value_ = 0;
    counted_out_ = false;
  }
  plan();
}

}  // namespace stepbench::sim
