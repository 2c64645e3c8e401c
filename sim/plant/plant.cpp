#include "sim/plant/plant.hpp"

#include <utility>

namespace stepbench::sim {

using harness::Cycles;

Plant::Plant(const core::settings::Block& wiring, PullPin pull)
    : wiring_(wiring), pull_(std::move(pull)), carriages_(wiring) {
  for (std::size_t i = 0; i < Carriages::count; ++i) {
    const core::settings::Motor& motor = wiring.motors[i];
    include_pin(step_masks_[i], motor.step);
    if (is_inverted(motor.step)) include_pin(step_inversions_, motor.step);
    include_pin(control_masks_, motor.dir);
    include_pin(control_masks_, motor.enable);
  }
  for (const core::settings::Heater& heater : wiring.heaters) {
    heaters_.emplace_back(heater);
    include_pin(control_masks_, heater.heater);
  }
  rest_pins();
  read_controls(0);
}

void Plant::rest_pins() {
  const auto rest = [this](const WiredPin& pin, bool level) {
    if (is_connected(pin)) pull_(pin.port, pin.bit, level != is_inverted(pin), 0);
  };
  for (const auto& motor : wiring_.motors) {
    rest(motor.step, false);
    rest(motor.dir, false);
    rest(motor.enable, true);
  }
  for (const auto& endstop : wiring_.endstops) {
    rest(endstop.min, false);
    rest(endstop.max, false);
  }
  for (const auto& heater : wiring_.heaters) rest(heater.heater, false);
  for (const auto& output : wiring_.switches) rest(output.pin, false);
  for (const WiredPin& pin : {wiring_.laser.pwm, wiring_.laser.ttl, wiring_.spindle.pwm,
                              wiring_.spindle.switch_on, wiring_.beeper}) {
    rest(pin, false);
  }
  rest(wiring_.kill_button, true);
}

void Plant::read_controls(Cycles now) {
  for (std::size_t i = 0; i < Carriages::count; ++i) {
    const core::settings::Motor& motor = wiring_.motors[i];
    const int direction = is_set(motor.dir, levels_) ? -1 : 1;
    directions_[i] = is_set(motor.enable, levels_) ? 0 : direction;
  }
  for (std::size_t i = 0; i < heaters_.size(); ++i) {
    heaters_[i].set_power(is_set(wiring_.heaters[i].heater, levels_), now);
  }
}

std::size_t Plant::follow(std::span<const harness::PortEdge> edges) {
  Carriages::Steps steps = steps_;
  for (const harness::PortEdge& edge : edges) {
    const std::uint32_t changed = std::exchange(levels_[edge.port], edge.levels) ^ edge.levels;
    if ((changed & control_masks_[edge.port]) != 0) [[unlikely]]
      read_controls(edge.time);
    const std::uint32_t pulsed = changed & (edge.levels ^ step_inversions_[edge.port]);
    // Which motors step is too irregular to branch on.
#pragma GCC unroll 3
    for (std::size_t i = 0; i < Carriages::count; ++i) {
      steps[i] +=
          directions_[i] & -static_cast<std::int64_t>((pulsed & step_masks_[i][edge.port]) != 0);
    }
  }
  steps_ = steps;
  const Cycles now = edges.empty() ? 0 : edges.back().time;
  return carriages_.move_to(steps_, [this, now](const WiredPin& pin, bool level) {
    pull_(pin.port, pin.bit, level, now);
  });
}

double Plant::analog_share(unsigned port, unsigned bit, Cycles now) {
  for (std::size_t i = 0; i < heaters_.size(); ++i) {
    if (is_at(wiring_.heaters[i].thermistor, port, bit)) return heaters_[i].sensor_share(now);
  }
  return 1;
}

double Plant::temperature_c(std::size_t heater, Cycles now) {
  return heaters_.at(heater).temperature_c(now);
}

bool Plant::break_part(unsigned port, unsigned bit, bool level, Cycles now) {
  for (std::size_t i = 0; i < heaters_.size(); ++i) {
    const core::settings::Heater& wired = wiring_.heaters[i];
    if (is_at(wired.thermistor, port, bit)) {
      heaters_[i].break_sensor(level);
      return true;
    }
    if (is_at(wired.heater, port, bit)) {
      heaters_[i].stick_power(level != is_inverted(wired.heater), now);
      return true;
    }
  }
  return false;
}

}  // namespace stepbench::sim
