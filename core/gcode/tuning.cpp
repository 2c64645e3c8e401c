#include "core/gcode/tuning.hpp"

namespace stepbench::core::gcode {
namespace {

constexpr float above_zero = 0.9e-6F;

bool take_at_least(float least, const Command& command, char letter, float& setting) {
  if (!command.has(letter)) return true;
  if (command.get_float(letter) < least) return false;
  setting = command.get_float(letter);
  return true;
}

}  // namespace

Outcome Tuning::handle(const Command& command, Reply& reply) {
  if (command.code.letter != 'M') return Outcome::ignored;
  bool in_range = false;
  switch (command.code.number) {
    case 92: in_range = set_steps_per_mm(command); break;
    case 203: in_range = set_speeds(command); break;
    case 204: in_range = set_accelerations(command); break;
    case 205: in_range = set_corners(command); break;
    default: return Outcome::ignored;
  }
  return in_range ? Outcome::done : reply.refuse("the setting is out of range");
}

bool Tuning::set_steps_per_mm(const Command& command) {
  for (std::size_t motor = 0; motor < motion::motor_count; ++motor) {
    const char letter = motion::axis_letters[motor];
    if (!command.has(letter) || settings_.motors[motor].steps_per_mm == 0) continue;
    const double value = command.get(letter);
    if (value < above_zero || !toolpath_.set_steps_per_mm(motor, value)) return false;
  }
  return true;
}

bool Tuning::set_speeds(const Command& command) {
  for (std::size_t axis = 0; axis < motion::motor_count; ++axis) {
    float& setting = axis < motion::linear_axes && command.code.subcode == 0
                         ? settings_.motion.axis_max_speed_mm_s[axis]
                         : settings_.motors[axis].max_speed_mm_s;
    if (!take_at_least(above_zero, command, motion::axis_letters[axis], setting)) return false;
  }
  return take_at_least(0, command, 'S', settings_.motion.max_speed_mm_s);
}

bool Tuning::set_accelerations(const Command& command) {
  for (std::size_t motor = 0; motor < motion::motor_count; ++motor) {
    float& setting = settings_.motors[motor].acceleration_mm_s2;
    if (!take_at_least(0, command, motion::axis_letters[motor], setting)) return false;
  }
  return take_at_least(above_zero, command, 'S', settings_.motion.acceleration_mm_s2);
}

bool Tuning::set_corners(const Command& command) {
  settings::Motion& motion = settings_.motion;
  motion.z_junction_deviation_mm = command.get_float('Z', motion.z_junction_deviation_mm);
  return take_at_least(0, command, 'X', motion.junction_deviation_mm) &&
         take_at_least(0, command, 'S', motion.minimum_planner_speed_mm_s);
}

}  // namespace stepbench::core::gcode
