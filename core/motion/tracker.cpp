#include "core/motion/tracker.hpp"

#include <utility>

#include "core/motion/segment.hpp"

namespace stepbench::core::motion {

void Tracker::update() {
  const Steps before = std::exchange(steps_, stepper_.position());
  speed_mm_s_ = 0;
  direction_ = {};
  if (before == steps_) return;

  const Position from = geometry_.position_of(before);
  const Position to = geometry_.position_of(steps_);
  Distances distances{};
  for (std::size_t axis = 0; axis < linear_axes; ++axis) {
    distances[axis] = static_cast<float>(to[axis] - from[axis]);
  }
  Segment covered;
  covered.measure(distances);
  speed_mm_s_ = covered.length_mm * (1000.0F / period_ms);
  direction_ = covered.direction;
}

void Tracker::set_activity(probe::State activity) {
  // Homing sets the counts to zero, which is no motion.
  if (std::exchange(activity_, activity) == probe::State::homing) steps_ = stepper_.position();
}

}  // namespace stepbench::core::motion
