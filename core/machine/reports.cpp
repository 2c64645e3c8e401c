#include "core/machine/reports.hpp"

#include <array>
#include <string_view>

namespace stepbench::core::machine {
namespace {

constexpr unsigned position_decimals = 4;

// By probe::State. Senders know no word for waiting.
constexpr std::array<std::string_view, 6> state_names{"Idle", "Run",  "Run",
                                                      "Hold", "Home", "Alarm"};

}  // namespace

gcode::Outcome Reports::handle(const gcode::Command& command, gcode::Reply& reply) {
  if (command.code.letter != 'M') return gcode::Outcome::ignored;
  if (command.code.number == 114) {
    write_position(command.code.subcode, reply.detail);
  } else if (command.code.number == 115) {
    reply.preface << "FIRMWARE_NAME:stepbench, FIRMWARE_VERSION:" STEPBENCH_CORE_VERSION
                     ", PROTOCOL_VERSION:1.0, X-GRBL_MODE:"
                  << settings_.grbl_mode;
  } else {
    return gcode::Outcome::ignored;
  }
  return gcode::Outcome::done;
}

void Reports::write_position(unsigned kind, link::Text& text) const {
  motion::Position position = toolpath_.position();
  std::string_view name = "MP:";
  switch (kind) {
    case 0: name = "C:", position = coordinates_.as_written(position); break;
    case 1: name = "WCS:", position = coordinates_.as_written(tracker_.position()); break;
    case 2: name = "MCS:", position = tracker_.position(); break;
    case 3: name = "APOS:", position = tracker_.travel(); break;
    default: break;
  }
  if (!text.view().empty()) text << ' ';
  text << name;
  for (const std::size_t axis :
       {motion::axis_x, motion::axis_y, motion::axis_z, motion::axis_a, motion::axis_e}) {
    if (axis >= motion::linear_axes && !has(axis)) continue;
    (text << ' ' << motion::axis_letters[axis] << ':').fixed(position[axis], position_decimals);
  }
}

link::Text Reports::status() const {
  const motion::Position position = tracker_.position();
  link::Text text;
  text << '<' << state_names[static_cast<std::size_t>(tracker_.activity())] << "|MPos:";
  write_list(position, text);
  write_list(coordinates_.as_written(position), text << "|WPos:");
  text << "|F:";
  if (tracker_.activity() == probe::State::running)
    text.fixed(tracker_.speed_mm_s() * 60, 1) << ',';
  text.fixed(moves_.feed_mm_s() * 60, 1) << ',';
  text.fixed(moves_.speed_factor() * 100, 1) << '>';
  return text;
}

void Reports::write_list(const motion::Position& position, link::Text& text) const {
  for (std::size_t axis = 0; axis < motion::linear_axes; ++axis) {
    (axis == 0 ? text : text << ',').fixed(position[axis], position_decimals);
  }
  if (has(motion::axis_a)) (text << ',').fixed(position[motion::axis_a], position_decimals);
}

}  // namespace stepbench::core::machine
