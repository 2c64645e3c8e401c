#include "sim/plant/carriages.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepbench::sim {

Carriages::Carriages(const core::settings::Block& wiring)
    : corexy_(wiring.motion.kinematics == core::settings::Kinematics::corexy) {
  const bool delta = wiring.motion.kinematics == core::settings::Kinematics::linear_delta;
  for (std::size_t i = 0; i < count; ++i) {
    steps_per_mm_[i] = wiring.motors[i].steps_per_mm;
    if (steps_per_mm_[i] <= 0) continue;
    // Firmware starts at machine zero. Put the carriage there, so that a job that does not home has
    // its room, but off the switch and within the reach of homing.
    const core::settings::Endstop& endstop = wiring.endstops[i];
    const double home_mm = std::abs(wiring.endstops[delta ? 2 : i].home_position_mm);
    const double travel_mm = endstop.max_travel_mm;
    const double near_mm = std::min(std::max(home_mm, least_start_distance_mm), 0.9 * travel_mm);
    const double far_mm = travel_mm - near_mm;
    const bool to_max = endstop.home_to_max != 0;
    if (is_connected(endstop.min))
      switches_.push_back({endstop.min, i, -1, to_max ? far_mm : near_mm});
    if (is_connected(endstop.max))
      switches_.push_back({endstop.max, i, 1, to_max ? near_mm : far_mm});
  }
}

std::size_t Carriages::move_to(const Steps& steps, const DrivePin& drive) {
  std::array<double, count> scale = steps_per_mm_;
  for (std::size_t i = 0; i < count; ++i) travel_mm_[i] = scale[i] > 0 ? steps[i] / scale[i] : 0;
  if (corexy_) {
    const double a = travel_mm_[0];
    const double b = travel_mm_[1];
    travel_mm_[0] = (a + b) / 2;
    travel_mm_[1] = (a - b) / 2;
    scale[0] = scale[1] = std::min(scale[0], scale[1]);
  }

  double quiet_steps = 1e9;
  for (Switch& end : switches_) {
    const double gap_mm = end.away_mm - end.side * travel_mm_[end.carriage];
    const auto to_change_mm = [&] { return gap_mm - (end.pressed ? release_mm : 0); };
    const bool was_pressed = std::exchange(end.pressed, to_change_mm() <= 0);
    quiet_steps = std::min(quiet_steps, std::abs(to_change_mm()) * scale[end.carriage]);
    if (end.pressed == was_pressed) continue;
    // Switches may share a pin.
    const bool any_pressed = std::ranges::any_of(switches_, [&](const Switch& other) {
      return other.pressed && is_at(other.pin, end.pin.port, end.pin.bit);
    });
    drive(end.pin, any_pressed != is_inverted(end.pin));
  }
  return static_cast<std::size_t>(std::max(quiet_steps, 1.0));
}

}  // namespace stepbench::sim
