// The time of each step of a move, in integer arithmetic that the step interrupt can afford.
//
// At constant acceleration the square of the speed changes by the same gain at each step. So the
// square after a step is the least of three: the square before it plus the gain, the nominal one,
// and the exit's plus the gain of the steps that are left. No trapezoid is laid out beforehand,
// which lets the planner raise the exit speed of a move that is already running, and makes it
// impossible to enter a move faster than the last one was left.
#pragma once

#include <cstdint>

#include "core/lpc1769/duty.hpp"

namespace stepbench::core::motion {

// In any one unit of length; see records::Block.
struct Profile {
  float nominal_squared = 0;
  float exit_squared = 0;  // at most nominal_squared
  float step_gain = 0;
  float step_length_hz = 0;
};

// A profile with its exit at rest, and with the nominal speed and the gain that a Ramp holds
// exactly. Neither is above what was asked for.
Profile make_profile(float speed, float acceleration, float step_length);

// Timer ticks, with this many bits of fraction.
using Interval = std::uint64_t;
inline constexpr unsigned interval_fraction_bits = 8;

class Ramp {
 public:
  // From the speed at which the last move ended.
  void start(const Profile& profile);
  void raise_exit(float exit_squared);
  void stop();

  // The time up to the next step, after which `steps_after` are left.
  Interval next(std::uint32_t steps_after) {
    const std::uint64_t braking = exit_ + std::uint64_t{gain_} * steps_after;
    if (cruising_ && braking >= nominal_) return cruise_;
    std::uint32_t square = square_ + gain_ < nominal_ ? square_ + gain_ : nominal_;
    if (braking < square) square = static_cast<std::uint32_t>(braking);
    return change_to(square);
  }
  // The same while braking for a feed hold; not at rest.
  Interval next_slower() { return change_to(square_ > gain_ ? square_ - gain_ : 0); }

  bool at_rest() const { return square_ == 0; }
  // The mean speed of the step that was last asked for, as a share of the nominal.
  Duty speed_share() const;

 private:
  Interval change_to(std::uint32_t square);
  Interval over_peak(std::uint32_t square, std::uint32_t root);
  Interval interval_at(std::uint32_t root_sum) const;

  // Squared speeds times 2^scale_, which puts the nominal one between 2^28 and 2^30.
  std::uint32_t square_ = 0;
  std::uint32_t nominal_ = 0;
  std::uint32_t exit_ = 0;
  std::uint32_t gain_ = 0;
  int scale_ = 0;
  unsigned gain_excess_ = 0;  // of a slow move, the true gain is gain_ << this

  // Square roots of those, times 2^15.
  std::uint32_t root_ = 0;
  std::uint32_t nominal_root_ = 0;
  std::uint32_t root_sum_ = 0;  // twice the mean over the last step

  std::uint32_t length_mantissa_ = 0;
  int length_exponent_ = 0;
  bool cruising_ = false;
  Interval cruise_ = 0;  // only while cruising
};

}  // namespace stepbench::core::motion
