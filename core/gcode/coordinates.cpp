#include "core/gcode/coordinates.hpp"

namespace stepbench::core::gcode {
namespace {

using motion::axis_e;
using motion::axis_letters;

constexpr std::array<std::size_t, 4> offset_axes{motion::axis_x, motion::axis_y, motion::axis_z,
                                                 motion::axis_a};

}  // namespace

Outcome Coordinates::handle(const Command& command, Reply& reply) {
  if (command.is('G', 10) && command.has_any("LXYZA")) return set_work_offset(command, reply);
  if (command.is('G', 92) || command.is('G', 92, 1)) {
    set_position(command);
  } else if (command.is('M', 82) || command.is('M', 83)) {
    relative_e_ = command.code.number == 83;
  } else if (command.is('M', 221)) {
    if (command.get('S') < 0) return reply.refuse("the flow must not be negative");
    flow_ = command.get('S', 100) / 100;
  } else if (command.ends_program()) {
    relative_ = relative_e_ = false;
    selected_ = 0;
  } else {
    return set_mode(command);
  }
  return Outcome::done;
}

Outcome Coordinates::set_mode(const Command& command) {
  if (command.code.letter != 'G' || command.code.subcode != 0) return Outcome::ignored;
  const unsigned number = command.code.number;
  if (number == 20 || number == 21) {
    unit_mm_ = number == 20 ? 25.4 : 1;
  } else if (number >= 54 && number <= 59) {
    selected_ = number - 54;
  } else if (number == 90 || number == 91) {
    relative_ = relative_e_ = number == 91;
  } else if (number != 53) {
    return Outcome::ignored;
  }
  return Outcome::done;
}

Outcome Coordinates::set_work_offset(const Command& command, Reply& reply) {
  const double kind = command.get('L');
  const double which = command.get('P');
  if ((kind != 2 && kind != 20) || which < 0 || which > static_cast<double>(work_offsets_.size())) {
    return reply.refuse("G10 sets work offsets alone: L2 or L20, and P0 to P6");
  }
  Offset& offset = work_offsets_[which < 1 ? selected_ : static_cast<std::size_t>(which) - 1];
  for (const std::size_t axis : offset_axes) {
    if (!command.has(axis_letters[axis])) continue;
    const double value = length_of(command, axis);
    offset[axis] = kind == 2 ? value : toolpath_.position()[axis] - shift_[axis] - value;
  }
  return Outcome::done;
}

void Coordinates::set_position(const Command& command) {
  if (command.code.subcode == 1 || !command.has_any("XYZAE")) {
    shift_ = {};
    if (command.code.subcode == 0) job_e_mm_ = 0;
    return;
  }
  for (const std::size_t axis : offset_axes) {
    if (!command.has(axis_letters[axis])) continue;
    shift_[axis] =
        toolpath_.position()[axis] - work_offsets_[selected_][axis] - length_of(command, axis);
  }
  if (command.has('E')) job_e_mm_ = length_of(command, axis_e);
}

motion::Position Coordinates::take_target(const Command& command) {
  motion::Position target = toolpath_.position();
  for (const std::size_t axis : offset_axes) {
    if (!command.has(axis_letters[axis])) continue;
    const double zero = relative_ ? target[axis] : work_offsets_[selected_][axis] + shift_[axis];
    target[axis] = length_of(command, axis) + (command.machine_coordinates ? 0 : zero);
  }
  if (command.has('E')) {
    const double written = length_of(command, axis_e);
    target[axis_e] += (relative_e_ ? written : written - job_e_mm_) * flow_;
    job_e_mm_ = relative_e_ ? job_e_mm_ + written : written;
  }
  return target;
}

motion::Position Coordinates::as_written(const motion::Position& machine) const {
  motion::Position written = machine;
  for (const std::size_t axis : offset_axes) {
    written[axis] -= work_offsets_[selected_][axis] + shift_[axis];
  }
  written[axis_e] = job_e_mm_;
  if (flow_ > 0) written[axis_e] -= (toolpath_.position()[axis_e] - machine[axis_e]) / flow_;
  for (std::size_t axis = 0; axis < motion::axis_a; ++axis) written[axis] /= unit_mm_;
  return written;
}

void Coordinates::lose_filament(double length_mm) {
  if (flow_ > 0) job_e_mm_ -= length_mm / flow_;
}

double Coordinates::length_of(const Command& command, std::size_t axis) const {
  const double value = command.get(axis_letters[axis]);
  return axis == motion::axis_a ? value : value * unit_mm_;
}

}  // namespace stepbench::core::gcode
