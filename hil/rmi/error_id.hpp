// The ErrorID of a controller's reply.
#pragma once

#include <cstdint>
#include <string>

namespace stepbench::hil::rmi {

// The n of RMIT-n, for those that the stand-in gives.
enum class Rmit {
  none = 0,
  bad_tool = 2,
  bad_frame = 3,
  not_running = 9,
  not_paused = 10,
  bad_command = 13,
  bad_state = 15,
  bad_instruction = 20,
  bad_value = 21,
  bad_text = 22,
  bad_position = 23,
  in_hold = 24,
  already_connected = 26,
  command_pending = 27,
  buffer_full = 28,
  bad_sequence_id = 29,
  bad_speed_type = 30,
  bad_speed = 31,
  bad_term_type = 32,
  bad_term_value = 33,
  out_of_reach = 36,
  bad_group_mask = 40,
};

inline constexpr std::int64_t rmit_base = 2'556'928;

constexpr std::int64_t error_id(Rmit error) {
  return error == Rmit::none ? 0 : rmit_base + static_cast<std::int64_t>(error);
}

// "RMIT-028 (eight instructions are already waiting)"
std::string describe_error(std::int64_t id);

}  // namespace stepbench::hil::rmi
