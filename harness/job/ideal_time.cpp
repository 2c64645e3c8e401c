#include "harness/job/ideal_time.hpp"

#include <algorithm>
#include <cmath>

namespace stepbench::harness {

void IdealTime::add(const Piece& piece, const MotionLimits& limits) {
  // Bounds the memory. Only a braking distance of more pieces than this is cut short.
  constexpr std::size_t most_open = std::size_t{1} << 17;
  const double corner = last_ ? corner_speed_mm_s(*last_, piece, limits) : 0;
  last_ = piece;
  open_.push_back({piece.length_mm, piece.acceleration_mm_s2, piece.speed_mm_s * piece.speed_mm_s,
                   corner * corner, 0});
  if (open_.size() < settle_at_) return;
  const std::size_t final = plan_backward();
  settle(std::max(final, open_.size() - std::min(open_.size(), most_open)));
  settle_at_ = std::max(settle_at_, 2 * open_.size());
}

void IdealTime::stop() {
  plan_backward();
  settle(open_.size());
  last_.reset();
}

// Returns how many stretches no later piece can change: those before the last corner that is
// slower than the braking behind it demands.
std::size_t IdealTime::plan_backward() {
  std::size_t final = 0;
  double exit = 0;
  for (std::size_t i = open_.size(); i-- > 0;) {
    Stretch& stretch = open_[i];
    const double braking = exit + 2 * stretch.acceleration_mm_s2 * stretch.length_mm;
    if (stretch.corner <= braking) final = std::max(final, i);
    exit = stretch.entry = std::min(stretch.corner, braking);
  }
  return final;
}

void IdealTime::settle(std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const Stretch& stretch = open_[i];
    const double acceleration = stretch.acceleration_mm_s2;
    const double gain = 2 * acceleration * stretch.length_mm;
    const double entry = speed_squared_;
    const double exit = std::min(entry + gain, i + 1 < open_.size() ? open_[i + 1].entry : 0);
    const double peak = std::min(stretch.cruise, (entry + exit + gain) / 2);
    const double cruise_mm = stretch.length_mm - (2 * peak - entry - exit) / (2 * acceleration);
    seconds_ += (2 * std::sqrt(peak) - std::sqrt(entry) - std::sqrt(exit)) / acceleration +
                cruise_mm / std::sqrt(peak);
    speed_squared_ = exit;
  }
  open_.erase(open_.begin(), open_.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace stepbench::harness
