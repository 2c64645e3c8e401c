// The five motors, and the coordinates that belong to them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/link/settings_block.hpp"

namespace stepbench::core::motion {

using settings::motor_count;

enum Axis : std::size_t { axis_x, axis_y, axis_z, axis_e, axis_a };
inline constexpr std::size_t linear_axes = 3;
inline constexpr std::array<char, motor_count> axis_letters{'X', 'Y', 'Z', 'E', 'A'};

// Machine millimetres, E as a running total, and A in degrees. In single precision a long print's
// E would be coarser than a step.
using Position = std::array<double, motor_count>;
using Steps = std::array<std::int32_t, motor_count>;

// Bit n stands for motor n.
using Motors = std::uint32_t;
inline constexpr Motors all_motors = (1U << motor_count) - 1;

constexpr bool holds(Motors motors, std::size_t motor) { return (motors >> motor & 1) != 0; }

constexpr std::uint32_t magnitude(std::int32_t steps) {
  return steps < 0 ? 0U - static_cast<std::uint32_t>(steps) : static_cast<std::uint32_t>(steps);
}

}  // namespace stepbench::core::motion
