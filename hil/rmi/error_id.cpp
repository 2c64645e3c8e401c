#include "hil/rmi/error_id.hpp"

#include <fmt/core.h>

#include <array>
#include <string_view>

namespace stepbench::hil::rmi {
namespace {

// Those that the packets which stepbench sends can draw.
constexpr std::array<std::pair<int, std::string_view>, 29> meanings{{
    {1, "an internal error of the controller"},
    {2, "invalid user tool number; see rmi.tool"},
    {3, "invalid user frame number; see rmi.frame"},
    {6, "the TP program cannot run"},
    {7, "the servos are off"},
    {8, "the teach pendant is enabled; turn it off"},
    {9, "RMI is not running"},
    {10, "the program is not paused"},
    {11, "the program cannot be resumed"},
    {12, "the controller cannot be reset"},
    {13, "invalid command"},
    {14, "the command failed"},
    {15, "invalid controller state"},
    {16, "the controller must be switched off and on"},
    {20, "invalid instruction"},
    {21, "invalid value"},
    {22, "the packet's text is invalid"},
    {23, "invalid position data"},
    {24, "RMI is in its HOLD state"},
    {26, "another sender is connected"},
    {27, "the last command has not finished"},
    {28, "eight instructions are already waiting"},
    {29, "invalid sequence ID"},
    {30, "invalid speed type"},
    {31, "invalid speed"},
    {32, "invalid termination type"},
    {33, "invalid termination value"},
    {36, "invalid destination"},
    {40, "invalid group mask; see rmi.group_mask"},
}};

}  // namespace

std::string describe_error(std::int64_t id) {
  constexpr std::int64_t memo_base = 7000;
  if (id == memo_base + 4 || id == memo_base + 15) {
    return fmt::format("MEMO-{:03} (RMI_MOVE is in use; select another program on the pendant)",
                       id - memo_base);
  }
  if (id <= rmit_base || id > rmit_base + 999) return fmt::format("ErrorID {}", id);
  for (const auto& [number, meaning] : meanings) {
    if (number == id - rmit_base) return fmt::format("RMIT-{:03} ({})", number, meaning);
  }
  return fmt::format("RMIT-{:03}", id - rmit_base);
}

}  // namespace stepbench::hil::rmi
