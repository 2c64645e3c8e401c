#include "core/gcode/moves.hpp"

#include <algorithm>

#include "core/lpc1769/gpio.hpp"
#include "core/machine/options.hpp"

namespace stepbench::core::gcode {
namespace {

using motion::Motors;
using motion::Position;
using Progress = motion::Toolpath::Progress;

constexpr Motors x_and_y = 1U << motion::axis_x | 1U << motion::axis_y;
constexpr Motors all_linear = x_and_y | 1U << motion::axis_z;
constexpr std::string_view bad_rate = "F must be above 0";

bool moves_missing_axis(const Command& command, const settings::Block& settings) {
  if (!command.has_any("ABCUVW")) return false;
  const std::string_view missing =
      settings.motors[motion::axis_a].steps_per_mm > 0 ? "BCUVW" : "ABCUVW";
  return std::any_of(missing.begin(), missing.end(),
                     [&command](char letter) { return command.get(letter) != 0; });
}

}  // namespace

Outcome queue_move(motion::Toolpath& toolpath, Reply& reply) {
  switch (toolpath.advance()) {
    case Progress::done: return Outcome::done;
    case Progress::more: return Outcome::working;
    case Progress::no_room: return Outcome::queueing;
    case Progress::out_of_reach: break;
  }
  return reply.refuse("the move is out of the machine's reach");
}

Motors homed_axes(const Command& command, const settings::Block& settings) {
  if (!command.is('G', 28, settings.grbl_mode != 0 ? 2 : 0) && !command.is('$', 'H')) return 0;
  Motors axes = 0;
  for (std::size_t axis = 0; axis < motion::linear_axes; ++axis) {
    if (command.has(motion::axis_letters[axis])) axes |= 1U << axis;
  }
  const bool all = axes == 0 || settings.motion.kinematics == settings::Kinematics::linear_delta;
  return all ? all_linear : axes;
}

Motors homed_motors(Motors axes, const settings::Block& settings) {
  const bool shared = settings.motion.kinematics == settings::Kinematics::corexy;
  return shared && (axes & x_and_y) != 0 ? axes | x_and_y : axes;
}

settings::Pin homing_switch(std::size_t axis, const settings::Block& settings) {
  const settings::Endstop& config = settings.endstops[axis];
  return config.home_to_max != 0 ? config.max : config.min;
}

Moves::Moves(const settings::Block& settings, motion::Toolpath& toolpath, queue::Conveyor& conveyor,
             Coordinates& coordinates)
    : settings_(settings),
      toolpath_(toolpath),
      conveyor_(conveyor),
      coordinates_(coordinates),
      feed_mm_s_(settings.motion.feed_mm_s),
      seek_mm_s_(settings.motion.seek_mm_s) {}

Outcome Moves::handle(const Command& command, Reply& reply) {
  if (is_move(command.code)) return move(command, reply);
  if (command.code.letter == 0) {
    return set_rate(command, feed_mm_s_) ? Outcome::done : reply.refuse(bad_rate);
  }
  if (const Motors axes = homed_axes(command, settings_); axes != 0) return zero(axes);
  if (command.is('G', 28) || command.is('G', 28, 2)) return park(reply);
  if (command.is('M', 400) || command.ends_program()) return done_if(conveyor_.drain());
  if (command.is('M', 220)) {
    speed_factor_ = std::clamp(command.get_float('S', speed_factor_ * 100) / 100, 0.1F, 10.0F);
    return Outcome::done;
  }
  return set_mode(command);
}

Outcome Moves::set_mode(const Command& command) {
  if (command.code.letter != 'G' || command.code.subcode != 0) return Outcome::ignored;
  switch (command.code.number) {
    case 17: plane_ = {motion::axis_x, motion::axis_y}; break;
    case 18: plane_ = {motion::axis_z, motion::axis_x}; break;
    case 19: plane_ = {motion::axis_y, motion::axis_z}; break;
    case 61: toolpath_.set_exact_stop(true); break;
    case 64: toolpath_.set_exact_stop(false); break;
    case 94: break;
    default: return Outcome::ignored;
  }
  return Outcome::done;
}

bool Moves::set_rate(const Command& command, float& rate_mm_s) const {
  constexpr double least_rate = 1e-6;
  if (!command.has('F')) return true;
  if (command.get('F') < least_rate) return false;
  rate_mm_s = static_cast<float>(command.get('F') * coordinates_.unit_mm() / 60);
  return true;
}

Outcome Moves::move(const Command& command, Reply& reply) {
  const bool rapid = command.code.number == 0;
  float& rate_mm_s = rapid ? seek_mm_s_ : feed_mm_s_;
  if (!set_rate(command, rate_mm_s)) return reply.refuse(bad_rate);
  if (moves_missing_axis(command, settings_)) return reply.refuse("the machine has no such axis");

  motion::Move move{coordinates_.take_target(command), rate_mm_s * speed_factor_, rapid};
  if (!STEPBENCH_WITH_EXTRUDER || settings_.motors[motion::axis_e].steps_per_mm == 0) {
    move.end[motion::axis_e] = 0;
  }
  if (command.code.number >= 2 && command.has_any("XYZIJKR")) {
    move.arc = arc_of(command, move.end);
    if (!move.arc) return reply.refuse("no arc has these ends and this centre or radius");
  }
  toolpath_.begin(move);
  return resume(reply);
}

std::optional<motion::Arc> Moves::arc_of(const Command& command, const Position& end) const {
  const Position& start = toolpath_.position();
  const auto [first, second] = plane_;
  const motion::Arc::Ends ends{plane_,
                               {start[first], start[second]},
                               {end[first], end[second]},
                               command.code.number == 2,
                               static_cast<std::uint32_t>(std::max(command.get('P'), 1.0))};
  const auto length_of = [&](std::size_t letter) {
    return command.get(static_cast<char>(letter)) * coordinates_.unit_mm();
  };
  if (command.has('R')) return motion::Arc::of_radius(ends, length_of('R'));
  return motion::Arc::around(ends, {length_of('I' + first), length_of('I' + second)});
}

Outcome Moves::park(Reply& reply) {
  motion::Move move{toolpath_.position(), seek_mm_s_ * speed_factor_, true};
  move.end[motion::axis_x] = move.end[motion::axis_y] = 0;
  toolpath_.begin(move);
  return resume(reply);
}

// All that homing does to an axis with no endstop. The others keep their count until the endstops'
// module has finished with them, so that a halt on the way leaves the position right.
Outcome Moves::zero(Motors axes) {
  if (!conveyor_.drain()) return Outcome::blocked;
  Position position = toolpath_.position();
  for (std::size_t axis = 0; axis < motion::linear_axes; ++axis) {
    if (STEPBENCH_WITH_ENDSTOPS && gpio::connected(homing_switch(axis, settings_))) {
      axes &= ~(1U << axis);
    }
    if (motion::holds(axes, axis)) position[axis] = 0;
  }
  toolpath_.redefine(position, homed_motors(axes, settings_));
  return Outcome::done;
}

}  // namespace stepbench::core::gcode
