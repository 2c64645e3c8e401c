// How large a job can be. All are well above what slicers and CAM programs write.
#pragma once

#include <cstddef>
#include <cstdint>

namespace stepbench::harness {

// No run simulates more than this: 30 days.
inline constexpr double max_simulated_s = 30 * 24 * 3600.0;

inline constexpr std::size_t max_command_characters = 200;
inline constexpr std::size_t max_command_words = 64;
inline constexpr double max_gcode_number = 1e9;
inline constexpr double max_position_steps = 2e9;  // firmware counts in 32 bits
inline constexpr std::uint32_t max_move_pieces = 1'000'000;

}  // namespace stepbench::harness
