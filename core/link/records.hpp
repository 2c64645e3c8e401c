// Part of the wire protocol: the data of the queue's records, which the probes show to the host.
// All of it is little-endian. The owners' IDs are in probe.hpp.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace stepbench::core::records {

// The stepper's record: one straight move. Speeds are along the path, and squared.
struct Block {
  static constexpr std::size_t size = 40;
  // The motors that `steps` counts: X, Y, Z and A. The extruder follows.
  static constexpr std::array<std::size_t, 4> motors{0, 1, 2, 4};
  static constexpr std::uint32_t max_steps = 0xFF'FFFF;

  float exit_mm2_s2 = 0;       // the only field that look-ahead changes; it never falls
  float max_entry_mm2_s2 = 0;  // what the corner ahead of this block allows
  float gain_mm2_s2 = 0;       // 2 x acceleration x length
  float nominal_mm2_s2 = 0;
  float step_gain_mm2_s2 = 0;  // the gain over one step of the fastest motor
  float step_mm_hz = 0;        // the length of that step, times the step timer's rate
  std::uint16_t previous = 0;  // where in the ring the data of the block before it starts
  std::uint8_t negative = 0;   // bit n: motor n runs backwards
  std::uint8_t followers = 0;  // the number of attached follows
  std::array<std::array<std::uint8_t, 3>, 4> steps{};

  constexpr std::uint32_t steps_of(std::size_t slot) const {
    return steps[slot][0] | steps[slot][1] << 8 | steps[slot][2] << 16;
  }
  constexpr void set_steps(std::size_t slot, std::uint32_t count) {
    steps[slot] = {static_cast<std::uint8_t>(count), static_cast<std::uint8_t>(count >> 8),
                   static_cast<std::uint8_t>(count >> 16)};
  }
};

static_assert(sizeof(Block) == Block::size);

enum class Extruder : std::uint8_t {
  follow = 1,  // + int16 steps
  solo = 2,    // + int16 steps [+ float steps/s [+ float steps/s^2]]
  unretract = 3,
  retract = 4,
};

// A laser record of one byte is a power. One of two bytes is this opcode and a 0.
inline constexpr std::uint8_t laser_full_power = 254;
enum class Laser : std::uint8_t { disarm = 0, arm = 1 };

// The spindle's and the switches' records.
enum class Output : std::uint8_t {
  off = 0,
  on = 1,
  value = 2,  // + float: a switch's duty from 0 to 1, or the spindle's rpm
};

// The beeper's record is one byte: the tone in kHz, or 0 for silence.

}  // namespace stepbench::core::records
