#include "sim/lpc1769/timer.hpp"

#include <fmt/core.h>

#include "sim/lpc1769/interrupt_ledger.hpp"

namespace stepbench::sim {

Timer::Timer(const sc_core::sc_module_name& name, Backplane& backplane, unsigned index)
    : Peripheral(name, backplane), exception_(exception::timer0 + index) {}

void Timer::reset(Cycles now) {
  flags_ = count_ = prescale_count_ = prescale_ = control_ = match_control_ = 0;
  reset_follows_ = false;
  matches_ = {};
  late_ = {};
  plan(now);
}

void Timer::set_clock(Clock clock, Cycles now) {
  catch_up(now);
  clock_ = clock;
  tick_ = clock_.tick_at(now);
  plan(now);
}

void Timer::catch_up(Cycles now) {
  const std::uint64_t tick = clock_.tick_at(now);
  const std::uint64_t elapsed = tick - std::exchange(tick_, tick);
  if (!counting()) return;
  if (prescale_ == 0) {
    count_ += elapsed;
    return;
  }
  const std::uint64_t ticks = prescale_count_ + elapsed;
  const std::uint64_t per_count = std::uint64_t{prescale_} + 1;
  count_ += ticks / per_count;
  prescale_count_ = ticks % per_count;
}

// Finds the next event. The counts must have caught up with `now`.
void Timer::plan(Cycles now) {
  // Past this many ticks, years away, times would overflow.
  constexpr std::uint64_t far_ticks = std::uint64_t{1} << 52;
  constexpr std::uint32_t reset_and_stop_bits = 06666;
  const std::uint64_t per_count = std::uint64_t{prescale_} + 1;

  Cycles other = never;
  for (unsigned match = 0; match < match_count; ++match) {
    idle_[match] = actions(match) == 0 ? never : 0;
    due_[match] = never;
    if (!counting() || (actions(match) & interrupts) == 0) late_[match] = {};
    if (!counting() || actions(match) == 0) continue;
    std::uint64_t counts = matches_[match] - count_;
    if (counts == 0 && prescale_count_ != 0) counts = std::uint64_t{1} << 32;
    const std::uint64_t ticks = counts * per_count - prescale_count_;
    if (ticks < far_ticks) due_[match] = clock_.time_of(tick_ + ticks + 1);
    if (late_[match].set_at != never) other = std::min(other, late_[match].set_at + repair_time);
  }
  if (reset_follows_ && counting()) {
    other = std::min(other, clock_.time_of(tick_ + per_count - prescale_count_));
  }
  const bool plain = counting() && clock_ == Clock{} && prescale_ == 0 && other == never;
  free_running_ = plain && (match_control_ & reset_and_stop_bits) == 0;
  ticking_ = plain && match_control_ == (interrupts | resets);
  zero_at_ = static_cast<std::uint32_t>(now) - count_;
  note_later_matches();
  schedule(std::min(first_match(), other));
}

inline void Timer::raise(unsigned match, Cycles now) {
  if ((flags_ >> match & 1) != 0) [[unlikely]] {
    check_lost_interrupt(backplane_.nvic, backplane_.observer, exception_, raised_at_[match], now);
  }
  raised_at_[match] = now;
  flags_ |= 1U << match;
  backplane_.nvic.set_line(exception_, true, now);
}

void Timer::on_event(Cycles now) {
  if (free_running_ && mr1_to_mr3_due_ != now) {
    due_[0] += Cycles{1} << 32;
  } else if (ticking_) {
    tick_ = now;
    count_ = 0;
    due_[0] += Cycles{matches_[0]} + 1;
  } else {
    return on_other_event(now);
  }
  schedule(first_match());
  raise(0, now);
}

void Timer::on_other_event(Cycles now) {
  catch_up(now);
  for (unsigned match = 0; match < match_count; ++match) {
    const Cycles set_at = late_[match].set_at;
    if (set_at != never && now >= set_at + repair_time) report_missed(match);
    if (due_[match] != now) continue;
    if ((actions(match) & interrupts) != 0) raise(match, now);
    if ((actions(match) & resets) != 0) reset_follows_ = true;
    if ((actions(match) & stops) != 0) {
      control_ = 0;
      count_ = matches_[match];
      prescale_count_ = 0;
    }
  }
  if (reset_follows_ && prescale_count_ == 0) {
    count_ = 0;
    reset_follows_ = false;
  }
  plan(now);
}

void Timer::note_if_late(unsigned match, Cycles now) {
  late_[match] = {};
  const std::uint32_t ahead = matches_[match] - count_;
  if (ahead < half_range && (ahead != 0 || prescale_count_ == 0)) return;
  // A match far behind is one that was parked, or a long wait.
  const std::uint32_t behind = count_ - matches_[match];
  if (behind * (prescale_ + 1.0) > clock_.hz() * 10) return;
  for (unsigned other = 0; other < match_count; ++other) {
    const bool comes_round = (actions(other) & resets) != 0 && matches_[other] >= count_;
    if (other != match && comes_round) return;
  }
  late_[match] = {now, behind};
}

void Timer::report_missed(unsigned match) {
  const LateMatch late = std::exchange(late_[match], {});
  // Pending the interrupt by hand is the other way to make up for a late match.
  if (backplane_.nvic.software_pended_at(exception_) >= late.set_at) return;
  if (!backplane_.nvic.is_enabled(exception_)) return;
  const double count_s = (prescale_ + 1.0) / clock_.hz();
  const double behind_us = late.behind * count_s * 1e6;
  backplane_.observer.violation(
      {.rule = "missed_match",
       .time_s = harness::to_seconds(late.set_at),
       .measured = behind_us,
       .limit = 0,
       .unit = "us",
       .what = fmt::format("{} MR{} was set {:.2f} us behind the counter, which takes {:.1f} s to "
                           "come round",
                           basename(), match, behind_us, count_s * 0x1p32),
       .advice =
           "After setting a match, the firmware must check that the counter is not past it."});
}

std::uint32_t Timer::read_other(std::uint32_t offset, Cycles now) {
  switch (offset) {
    case tcr: return control_;
    case tc: catch_up(now); return count_;
    case pr: return prescale_;
    case pc: catch_up(now); return prescale_count_;
    case mcr: return match_control_;
    case mr0:
    case mr1:
    case mr2:
    case mr3: return matches_[(offset - mr0) / 4];
    case ccr:
    case emr:
    case ctcr: return 0;
    default: return unmodelled(offset);
  }
}

void Timer::write_other(std::uint32_t offset, std::uint32_t value, Cycles now) {
  catch_up(now);
  switch (offset) {
    case tcr: control_ = value & 3; break;
    case tc:
      count_ = value;
      reset_follows_ = false;
      late_ = {};
      break;
    case pr:
      prescale_ = value;
      prescale_count_ = std::min(prescale_count_, prescale_);
      break;
    case pc: prescale_count_ = std::min(value, prescale_); break;
    case mcr: match_control_ = value & 07777; break;
    case mr0:
    case mr1:
    case mr2:
    case mr3:
      matches_[(offset - mr0) / 4] = value;
      note_if_late((offset - mr0) / 4, now);
      break;
    case ccr:
    case emr:
    case ctcr:
      if (value != 0) unmodelled(offset);
      break;
    default: unmodelled(offset);
  }
  if ((control_ & 2) != 0) {
    count_ = prescale_count_ = 0;
    reset_follows_ = false;
  }
  plan(now);
}

}  // namespace stepbench::sim
