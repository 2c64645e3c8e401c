#include "core/motion/stepper.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "core/link/records.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/system.hpp"
#include "core/lpc1769/timer.hpp"

namespace stepbench::core::motion {
namespace {

constexpr timer::Unit step_timer = timer::Unit::timer0;

// A match is set at least this far ahead of a count that has just been read. Nothing pre-empts the
// step interrupt, so the counter cannot pass it first.
constexpr std::uint32_t match_lead_ticks = 64;
// A shorter wait than this costs less than another interrupt would.
constexpr std::uint32_t longest_spin_ticks = 180;
// A step that is later than this moves the schedule, instead of being made up for.
constexpr std::uint32_t jitter_ticks = 200;
// Counts are compared by their signed difference.
constexpr std::uint32_t longest_wait_ticks = 1U << 30;
// The motors may have been enabled just before a move from rest.
constexpr std::uint32_t enable_setup_ticks = 20 * system::ticks_per_us;
// This leaves the event loop about a third of the CPU.
constexpr std::uint32_t shortest_period_ticks = 440;
// What the interrupts add to a pulse's high and low times.
constexpr std::uint32_t pulse_overhead_ticks = 200;

constexpr std::uint32_t ticks_of(std::uint32_t ns) {
  return (ns * system::ticks_per_us + 999) / 1000;
}

constexpr std::int32_t ticks_until(std::uint32_t count, std::uint32_t now) {
  return static_cast<std::int32_t>(count - now);
}

void spin_until(std::uint32_t count) {
  for (std::int32_t left = 0; (left = ticks_until(count, timer::count(step_timer))) > 0;) {
    seam::polling_for(left);
  }
}

// Returns the count that was set.
std::uint32_t set_match(std::uint32_t wanted, std::uint32_t earliest) {
  const std::uint32_t count = ticks_until(wanted, earliest) < 0 ? earliest : wanted;
  timer::set_match(step_timer, count);
  return count;
}

// Each motor is kept nearest to where it should be halfway to the next step.
constexpr std::uint32_t first_error(std::uint32_t steps, std::uint32_t total) {
  return (steps + total - 1) / 2;
}

}  // namespace

Stepper::Stepper(const settings::Block& settings, MotorPins& pins, queue::Conveyor& conveyor)
    : short_pulses_(ticks_of(settings.pulse.high_ns) <= longest_spin_ticks),
      high_ticks_(ticks_of(settings.pulse.high_ns)),
      low_ticks_(std::max(ticks_of(settings.pulse.low_ns), match_lead_ticks)),
      setup_ticks_(std::max(ticks_of(settings.pulse.dir_setup_ns), low_ticks_)),
      hold_ticks_(ticks_of(settings.pulse.dir_hold_ns)),
      max_rate_hz_(static_cast<float>(system::clock_hz) /
                   static_cast<float>(std::max(shortest_period_ticks,
                                               high_ticks_ + low_ticks_ + pulse_overhead_ticks))),
      pins_(pins),
      conveyor_(conveyor) {
  conveyor.add_owner(probe::owner::stepper, *this);
  timer::run_free(step_timer);
  system::enable(system::Exception::timer0);
}

void Stepper::on_interrupt() {
  timer::acknowledge(step_timer);
  if (phase_ == Phase::step) [[likely]]
    return step();
  switch (phase_) {
    case Phase::pulse_end: return end_pulse();
    case Phase::direction: return change_direction();
    case Phase::long_wait: return schedule_step(timer::count(step_timer), low_ticks_);
    default: return;
  }
}

inline void Stepper::step() {
  if (guard_ != nullptr && guard_->tripped()) [[unlikely]] {
    ramp_.stop();
    return finish_move();
  }
  pulsing_ = next_;
  pins_.begin_pulse(pulsing_);
  const std::uint32_t now = timer::count(step_timer);
  if (now - due_ > jitter_ticks) due_ = now - jitter_ticks;

  // The next step is worked out while this pulse is high.
  planned_ = false;
  if (--left_ != 0) plan_step();

  if (short_pulses_) [[likely]] {
    spin_until(now + high_ticks_);
    return end_pulse();
  }
  phase_ = Phase::pulse_end;
  set_match(now + high_ticks_, timer::count(step_timer) + match_lead_ticks);
}

[[gnu::always_inline]] inline void Stepper::plan_step() {
  if (holding_ && ramp_.at_rest()) [[unlikely]]
    return;
  Motors next = major_;
  for (Minor* minor = minors_.data(); minor != minors_end_; ++minor) {
    const std::uint32_t error = minor->error + minor->steps;
    const bool steps = error >= total_;
    minor->error = steps ? error - total_ : error;
    next |= steps ? minor->motor : 0;
  }
  next_ = next;
  wait_ += holding_ ? ramp_.next_slower() : ramp_.next(left_ - 1);
  planned_ = true;
  if (listener_ != nullptr) listener_->on_speed(ramp_.speed_share());
}

[[gnu::always_inline]] inline void Stepper::end_pulse() {
  pins_.end_pulse(pulsing_);
  pulse_ended_ = timer::count(step_timer);
  if (planned_) [[likely]]
    return schedule_step(pulse_ended_, low_ticks_);
  if (left_ == 0 && total_ != 0) return finish_move();
  go_on();
}

[[gnu::always_inline]] inline void Stepper::schedule_step(std::uint32_t now,
                                                          std::uint32_t at_least_ticks) {
  constexpr Interval longest = Interval{longest_wait_ticks} << interval_fraction_bits;
  std::uint32_t ticks = longest_wait_ticks;
  if (wait_ < longest) [[likely]] {
    ticks = static_cast<std::uint32_t>(wait_ >> interval_fraction_bits);
    wait_ &= (1U << interval_fraction_bits) - 1;
    phase_ = Phase::step;
  } else {
    wait_ -= longest;
    phase_ = Phase::long_wait;
  }
  due_ = set_match(due_ + ticks, now + at_least_ticks);
}

void Stepper::finish_move() {
  if (left_ == 0) [[likely]] {
#pragma GCC unroll 5
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      origin_[motor] += std::exchange(steps_[motor], 0);
    }
    total_ = 0;
  } else {
    count_steps_made();
  }
  conveyor_.lead_finished();
  go_on();
}

// Between two steps, with the next one not yet planned.
void Stepper::go_on() {
  if (left_ == 0) return come_to_rest(Phase::idle);
  plan_step();
  if (!planned_) return come_to_rest(Phase::held);

  const std::uint32_t now = timer::count(step_timer);
  if (negative_ == pins_.negative()) {
    const std::uint32_t low_left = low_ticks_ - std::min(now - pulse_ended_, low_ticks_);
    return schedule_step(now, std::max(low_left, match_lead_ticks));
  }
  // The hold time counts from the pulse's end, which serves drivers of either active edge.
  const std::uint32_t left = hold_ticks_ - std::min(now - pulse_ended_, hold_ticks_);
  if (left <= longest_spin_ticks) {
    spin_until(now + left);
    return change_direction();
  }
  phase_ = Phase::direction;
  timer::set_match(step_timer, now + left);
}

void Stepper::change_direction() {
  pins_.set_negative(negative_);
  schedule_step(timer::count(step_timer), setup_ticks_);
}

void Stepper::start_from_rest() {
  due_ = timer::count(step_timer) + enable_setup_ticks;
  wait_ = 0;
  go_on();
  if (!at_rest()) timer::interrupt_on_match(step_timer, true);
}

void Stepper::come_to_rest(Phase phase) {
  phase_ = phase;
  planned_ = false;
  timer::interrupt_on_match(step_timer, false);
  ramp_.stop();
  if (listener_ != nullptr) listener_->on_speed(0);
}

// The next step waits for all that leads from finish_move() through here, which limits the step
// rate across a junction. So the block is read where it lies, and not copied first.
queue::Owner::Start Stepper::start(const queue::Record& record) {
  using records::Block;
  std::array<std::uint8_t, Block::size> spare;
  const std::uint8_t* block = record.queue->in_one_piece(record.data, spare);
  const auto number = [block](std::size_t at) { return queue::value_at<float>(block + at); };
  load({number(offsetof(Block, nominal_mm2_s2)), number(offsetof(Block, exit_mm2_s2)),
        number(offsetof(Block, step_gain_mm2_s2)), number(offsetof(Block, step_mm_hz))});

  const Motors negative = block[offsetof(Block, negative)];
  Motors moving = 0;
  std::uint32_t total = total_;
#pragma GCC unroll 4
  for (std::size_t slot = 0; slot < Block::motors.size(); ++slot) {
    const std::size_t motor = Block::motors[slot];
    // Three bytes, read as a word with the byte before them.
    const std::uint32_t steps =
        queue::value_at<std::uint32_t>(block + offsetof(Block, steps) + 3 * slot - 1) >> 8;
    steps_[motor] = static_cast<std::int32_t>(holds(negative, motor) ? 0 - steps : steps);
    moving |= steps != 0 ? 1U << motor : 0;
    total = std::max(total, steps);
  }
  negative_ = (negative_ & ~moving) | (negative & moving);
  total_ = total;
  return {.lead = true, .followers = block[offsetof(Block, followers)]};
}

void Stepper::load(const Profile& profile) { ramp_.start(profile); }

void Stepper::add_steps(std::size_t motor, std::int32_t steps) {
  if (steps == 0) return;
  steps_[motor] = steps;
  negative_ = (negative_ & ~(1U << motor)) | (steps < 0 ? 1U << motor : 0);
  total_ = std::max(total_, magnitude(steps));
}

void Stepper::launch() {
  const std::uint32_t total = left_ = total_;
  Motors major = 0;
  Minor* minor = minors_.data();
#pragma GCC unroll 5
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const std::uint32_t steps = magnitude(steps_[motor]);
    if (steps == total) {
      major |= 1U << motor;
    } else if (steps != 0) {
      *minor++ = {first_error(steps, total), steps, 1U << motor};
    }
  }
  major_ = major;
  minors_end_ = minor;
  if (phase_ == Phase::idle) start_from_rest();
}

void Stepper::hold() {
  const seam::CriticalSection masked;
  holding_ = true;
}

void Stepper::release() {
  const seam::CriticalSection masked;
  holding_ = false;
  if (phase_ == Phase::held) start_from_rest();
}

void Stepper::halt() {
  const seam::CriticalSection masked;
  count_steps_made();
  planned_ = false;
  negative_ = pins_.negative();
  if (phase_ != Phase::pulse_end) come_to_rest(Phase::idle);
}

namespace {

std::int32_t steps_made(std::int32_t steps, std::uint32_t total, std::uint32_t left) {
  if (left == 0) return steps;
  const std::uint32_t count = magnitude(steps);
  const auto made = static_cast<std::int32_t>(
      (std::uint64_t{count} * (total - left) + first_error(count, total)) / total);
  return steps < 0 ? -made : made;
}

}  // namespace

void Stepper::count_steps_made() {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    origin_[motor] += steps_made(steps_[motor], total_, left_);
    steps_[motor] = 0;
  }
  left_ = total_ = 0;
}

Steps Stepper::position() const {
  Steps position;
  Steps steps;
  std::uint32_t total = 0;
  std::uint32_t left = 0;
  {
    const seam::CriticalSection masked;
    position = origin_;
    steps = steps_;
    total = total_;
    left = left_;
  }
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    position[motor] += steps_made(steps[motor], total, left);
  }
  return position;
}

void Stepper::zero(Motors motors) {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (holds(motors, motor)) origin_[motor] = 0;
  }
}

}  // namespace stepbench::core::motion
