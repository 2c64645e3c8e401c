// The five motors, in the order that every per-motor array and bit mask uses.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace stepbench::harness {

inline constexpr std::size_t motor_count = 5;
enum Motor : std::size_t { motor_x, motor_y, motor_z, motor_e, motor_a };
inline constexpr std::array<std::string_view, motor_count> motor_names{"X", "Y", "Z", "E", "A"};

template <class T>
using PerMotor = std::array<T, motor_count>;

}  // namespace stepbench::harness
