#include "hil/session/starting_point.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>

namespace stepbench::hil {
namespace {

// From a line such as "ok MCS: X:1.0000 Y:0.0000 Z:0.0000".
std::optional<harness::Position> position_after(std::string_view text, std::string_view label) {
  constexpr double furthest_mm = 1e6;
  text.remove_prefix(std::min(text.rfind(label), text.size()));
  if (text.find('\n') == std::string_view::npos) return std::nullopt;
  text = text.substr(0, text.find('\n'));
  harness::Position position{};
  for (const std::size_t axis : {harness::motor_x, harness::motor_y, harness::motor_z}) {
    const std::size_t at = text.find(fmt::format(" {}:", harness::motor_names[axis]));
    if (at == std::string_view::npos) return std::nullopt;
    const auto result =
        std::from_chars(text.data() + at + 3, text.data() + text.size(), position[axis]);
    if (result.ec != std::errc() || !(std::abs(position[axis]) < furthest_mm)) return std::nullopt;
  }
  return position;
}

std::string ask_position(harness::Channel& board, const harness::Scenario& scenario) {
  constexpr std::size_t most_bytes = 4096;
  const bool extrudes = scenario.machine.motors[harness::motor_e].present();
  board.send(fmt::format("\nG21 G90 G17\n{}M400\nM114.2\nM114.1\n", extrudes ? "G92 E0\n" : ""));
  const harness::Cycles deadline = board.now() + harness::from_seconds(scenario.host.timeout_s / 4);
  std::string answers;
  while (!position_after(answers, "WCS:") && answers.size() < most_bytes &&
         board.now() < deadline) {
    std::vector<harness::TimedByte> bytes;
    board.run_until(deadline, bytes);
    for (const harness::TimedByte& byte : bytes) answers += byte.value;
  }
  return answers;
}

}  // namespace

void StartingPoint::apply_to(harness::Interpreter& reader) const {
  harness::Steps at_machine_zero = reader.settings()->steps_at(machine_mm);
  std::ranges::transform(steps, at_machine_zero, at_machine_zero.begin(), std::minus{});
  reader.reset(at_machine_zero);
  reader.halt(steps);
  if (work_mm == machine_mm) return;
  reader.interpret(fmt::format("G92 X{:.4f} Y{:.4f} Z{:.4f}", work_mm[0], work_mm[1], work_mm[2]));
}

StartingPoint prepare_board(harness::Channel& board, const harness::Scenario& scenario) {
  const std::string answers = ask_position(board, scenario);
  const auto machine_mm = position_after(answers, "MCS:");
  const auto work_mm = position_after(answers, "WCS:");
  const auto in_reach = [&](const harness::Position& position) {
    return std::isfinite(harness::Kinematics(scenario.machine.geometry).to_actuators(position)[0]);
  };
  if (!machine_mm || !work_mm || !in_reach(*machine_mm)) {
    return {.warning =
                "the board did not say where it stands, so the job was read as starting at 0"};
  }
  StartingPoint start{*machine_mm, *work_mm};
  if (answers.find("!!") != std::string::npos || answers.find("Alarm lock") != std::string::npos) {
    start.warning = "the board was halted, so it has kept the modes of its last job, such as G91";
  }
  return start;
}

}  // namespace stepbench::hil
