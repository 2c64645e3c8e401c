// Between the tool's position and the motors' steps: Cartesian, CoreXY or linear delta.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/link/settings_block.hpp"
#include "core/motion/axes.hpp"

namespace stepbench::core::motion {

// How far each motor has carried its belt or carriage, in the units of a Position.
using Travel = std::array<double, motor_count>;

class Geometry {
 public:
  // The motors' steps count from where the tool is at 0, 0, 0.
  explicit Geometry(const settings::Block& settings);

  // None where the arms, or the step counters, do not reach.
  std::optional<Travel> travel_at(const Position& position) const;
  Steps steps_at(const Travel& travel) const;

  Travel travel_of(const Steps& steps) const;
  Position position_of(const Steps& steps) const;

  // From now on `steps` is this motor's count at `travel`.
  void anchor(std::size_t motor, double travel, std::int32_t steps);

 private:
  Position delta_position(const Travel& travel) const;
  std::array<double, 2> tower(std::size_t index) const;
  std::int64_t rounded_steps(std::size_t motor, double travel) const;

  const settings::Block& settings_;
  std::array<std::int64_t, motor_count> origin_{};
};

}  // namespace stepbench::core::motion
