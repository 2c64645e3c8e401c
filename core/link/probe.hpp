// Part of the wire protocol: what the core writes to the Cortex-M3's trace port (ITM).
//
// A word to stimulus port n is a probe on channel n. The model records them at no cost to the
// serial link; a board with no debugger drops them.
#pragma once

#include <cstdint>

namespace stepbench::core::probe {

inline constexpr std::uint32_t stimulus_address = 0xE000'0000;

enum class Channel : std::uint8_t {
  queue_capacity,    // bytes; the first probe after each reset
  line_taken,        // the number of the line whose records follow
  record,            // queued: owner | length << 8 | Role << 16
  record_data,       // its next four bytes, low byte first; as many words as the length needs
  lead_started,      // the oldest lead starts with its attached follows; 0
  records_released,  // this many of the oldest records are done, and their bytes free
  queue_cleared,     // a halt dropped all records; 0
  underrun,          // the motion stopped for want of the move that has now come; 0
  state,             // a State
  out_depth,         // out-queue: port | messages waiting << 8
  out_dropped,       // out-queue: port
  move_planned,      // a block has been planned: the number of blocks that the look-ahead visited
};

enum class Role : std::uint8_t { lead, attached, point };

enum class State : std::uint8_t { idle, running, waiting, holding, homing, alarm };

// The first byte of a queue record. Switch n owns `first_switch + n`.
namespace owner {
inline constexpr std::uint8_t laser = 2;
inline constexpr std::uint8_t spindle = 3;
inline constexpr std::uint8_t extruder = 5;
inline constexpr std::uint8_t stepper = 7;
inline constexpr std::uint8_t first_switch = 8;
inline constexpr std::uint8_t beeper = 17;
}  // namespace owner

}  // namespace stepbench::core::probe
