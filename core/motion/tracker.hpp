// Turns the counted steps into the tool's position, direction and speed.
#pragma once

#include <array>
#include <cstdint>

#include "core/link/probe.hpp"
#include "core/motion/geometry.hpp"
#include "core/motion/stepper.hpp"

namespace stepbench::core::motion {

class Tracker {
 public:
  static constexpr std::uint32_t period_ms = 125;

  Tracker(const Stepper& stepper, const Geometry& geometry)
      : stepper_(stepper), geometry_(geometry) {}

  // Every period_ms.
  void update();
  void set_activity(probe::State activity);

  probe::State activity() const { return activity_; }
  // As of now.
  Position position() const { return geometry_.position_of(stepper_.position()); }
  Travel travel() const { return geometry_.travel_of(stepper_.position()); }
  // Over the last period. The direction is a unit vector, or 0 at rest.
  float speed_mm_s() const { return speed_mm_s_; }
  const std::array<float, linear_axes>& direction() const { return direction_; }

 private:
  const Stepper& stepper_;
  const Geometry& geometry_;
  probe::State activity_ = probe::State::idle;
  Steps steps_{};
  float speed_mm_s_ = 0;
  std::array<float, linear_axes> direction_{};
};

}  // namespace stepbench::core::motion
