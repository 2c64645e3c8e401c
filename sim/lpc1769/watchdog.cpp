#include "sim/lpc1769/watchdog.hpp"

namespace stepbench::sim {

void Watchdog::reset(Cycles /*now*/) {
  mode_ = expired_ ? timed_out : Mode{};
  constant_ = least_count;
  source_ = 0;
  half_fed_ = expired_ = false;
  schedule(never);
}

Clock Watchdog::count_clock() const {
  constexpr unsigned prescaler = 4;
  if ((source_ & 3) == 1) return peripheral_clock_.divided_by(prescaler);
  return Clock::of_hz((source_ & 3) == 2 ? 32'768 : 4'000'000).divided_by(prescaler);
}

void Watchdog::on_event(Cycles now) {
  mode_ |= timed_out | interrupted;
  if ((mode_ & resets) != 0) {
    expired_ = backplane_.reset_requested = true;
  } else {
    backplane_.nvic.set_line(exception::watchdog, true, now);
  }
}

std::uint32_t Watchdog::read(std::uint32_t offset, Cycles now) {
  switch (offset) {
    case wdmod: return mode_;
    case wdtc: return constant_;
    case wdtv: return scheduled() == never ? least_count : count_clock().tick_at(scheduled() - now);
    case wdclksel: return source_;
    default: return unmodelled(offset);
  }
}

void Watchdog::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  const bool half_fed = std::exchange(half_fed_, offset == wdfeed && value == 0xAA);
  switch (offset) {
    // Only a reset switches it off.
    case wdmod: mode_ = (mode_ & (value | ~timed_out)) | (value & (enabled | resets)); break;
    case wdtc: constant_ = std::max(value, least_count); break;
    case wdfeed:
      if (half_fed && value == 0x55 && (mode_ & enabled) != 0) {
        schedule(now + count_clock().time_of(constant_));
      }
      break;
    case wdclksel: source_ = value; break;
    default: unmodelled(offset);
  }
}

}  // namespace stepbench::sim
