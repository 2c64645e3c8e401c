// The machine around the chip. It knows only what the pins do.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/link/settings_block.hpp"
#include "harness/target/target.hpp"
#include "sim/plant/carriages.hpp"
#include "sim/plant/heater.hpp"
#include "sim/plant/wiring.hpp"

namespace stepbench::sim {

class Plant {
 public:
  using PullPin = std::function<void(unsigned port, unsigned bit, bool level, harness::Cycles now)>;

  // At once it pulls each wired pin to its resting level: switches open, motors and tools off.
  Plant(const core::settings::Block& wiring, PullPin pull);

  // An Observer::Follower.
  std::size_t follow(std::span<const harness::PortEdge> edges);

  // These need all edges up to `now` to have been followed. A pin with no thermistor reads 1.
  double analog_share(unsigned port, unsigned bit, harness::Cycles now);
  double temperature_c(std::size_t heater, harness::Cycles now);
  double travel_mm(std::size_t carriage) const { return carriages_.travel_mm(carriage); }
  // If the pin is a thermistor's or a heater's, this breaks that part and returns true.
  bool break_part(unsigned port, unsigned bit, bool level, harness::Cycles now);

 private:
  void rest_pins();
  void read_controls(harness::Cycles now);

  core::settings::Block wiring_;
  PullPin pull_;
  Carriages carriages_;
  std::vector<Heater> heaters_;
  PortWords levels_{};
  PortWords control_masks_{};  // DIR, ENABLE and the heaters
  PortWords step_inversions_{};
  std::array<PortWords, Carriages::count> step_masks_{};
  Carriages::Steps steps_{};
  Carriages::Steps directions_{};  // 0 while the motor is disabled
};

}  // namespace stepbench::sim
