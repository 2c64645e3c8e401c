#include "core/motion/segment.hpp"

#include <algorithm>
#include <cmath>

namespace stepbench::core::motion {
namespace {

// Lowers `value` so that `share` of it is within `limit`. A limit of 0 is none.
bool hold_within(float& value, float share, float limit) {
  if (limit <= 0 || value * share <= limit) return false;
  value = limit / share;
  return true;
}

}  // namespace

std::uint32_t Segment::most_steps() const {
  std::uint32_t most = 0;
  for (const std::int32_t count : steps) most = std::max(most, magnitude(count));
  return most;
}

void Segment::measure(const Distances& tool_mm) {
  // A hair of a move can still cross the border between two steps.
  constexpr float shortest_mm = 1e-6F;
  float square = 0;
  for (std::size_t axis = 0; axis < motor_count; ++axis) {
    if ((axis >= linear_axes) == solo) square += tool_mm[axis] * tool_mm[axis];
  }
  length_mm = std::max(std::sqrt(square), shortest_mm);
  const float per_mm = solo ? 0 : 1 / length_mm;
  for (std::size_t axis = 0; axis < linear_axes; ++axis) direction[axis] = tool_mm[axis] * per_mm;
}

Motors Segment::limit(const settings::Block& settings, const Distances& motor_mm, float feed_mm_s,
                      float max_rate_hz) {
  speed_mm_s = feed_mm_s;
  acceleration_mm_s2 = settings.motion.acceleration_mm_s2;
  if (!solo) hold_within(speed_mm_s, 1, settings.motion.max_speed_mm_s);
  for (std::size_t axis = 0; axis < linear_axes; ++axis) {
    hold_within(speed_mm_s, std::abs(direction[axis]), settings.motion.axis_max_speed_mm_s[axis]);
  }

  const float per_mm = 1 / length_mm;
  float densest_steps_per_mm = 0;
  std::size_t densest = 0;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (motor_mm[motor] == 0) continue;
    const settings::Motor& limits = settings.motors[motor];
    const float share = std::abs(motor_mm[motor]) * per_mm;
    hold_within(speed_mm_s, share, limits.max_speed_mm_s);
    hold_within(acceleration_mm_s2, share, limits.acceleration_mm_s2);
    const float steps_per_mm = share * static_cast<float>(limits.steps_per_mm);
    if (steps_per_mm > densest_steps_per_mm) {
      densest_steps_per_mm = steps_per_mm;
      densest = motor;
    }
  }
  return hold_within(speed_mm_s, densest_steps_per_mm, max_rate_hz) ? 1U << densest : 0;
}

}  // namespace stepbench::core::motion
