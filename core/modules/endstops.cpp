#include "core/modules/endstops.hpp"

#include <array>
#include <bit>

#include "core/gcode/moves.hpp"
#include "core/lpc1769/gpio.hpp"

namespace stepbench::core::modules {
namespace {

constexpr std::array<std::string_view, 6> endstop_names{"X_min", "X_max", "Y_min",
                                                        "Y_max", "Z_min", "Z_max"};

}  // namespace

Endstops::Endstops(const Context& context)
    : settings_(context.settings),
      stepper_(context.stepper),
      supervisor_(context.supervisor),
      homing_(context) {
  for (std::size_t index = 0; index < endstop_names.size(); ++index) {
    gpio::make_input(pin_of(index));
    if (gpio::connected(pin_of(index)) && settings_.endstops[index / 2].limit != 0) {
      limits_ |= 1U << index;
    }
  }
}

Outcome Endstops::handle(const Command& command, Reply& reply) {
  if (const motion::Motors axes = gcode::homed_axes(command, settings_); axes != 0) {
    homing_.begin(axes);
    return resume(reply);
  }
  if (!command.is('M', 119)) return Outcome::ignored;
  for (std::size_t index = 0; index < endstop_names.size(); ++index) {
    if (!gpio::connected(pin_of(index))) continue;
    if (!reply.preface.view().empty()) reply.preface << ' ';
    reply.preface << endstop_names[index] << (gpio::read(pin_of(index)) ? ":1" : ":0");
  }
  return Outcome::done;
}

void Endstops::on_fast_clock() {
  if (homing_.active()) {
    closed_ = ~0U;
    placed_ = 0;
    return;
  }
  for (std::uint32_t left = limits_; left != 0; left &= left - 1) {
    const auto index = static_cast<std::size_t>(std::countr_zero(left));
    if (!gpio::read(pin_of(index))) {
      closed_ &= ~(1U << index);
    } else if (is_hit(index)) {
      supervisor_.halt("limit switch hit", endstop_names[index]);
    }
  }
}

bool Endstops::is_hit(std::size_t index) {
  // On a CoreXY, the rounding of a move along the switch shifts the carriage by this much.
  constexpr std::int32_t play_steps = 2;
  const motion::Steps motors = stepper_.position();
  const std::size_t axis = index / 2;
  std::int32_t carriage = motors[axis];
  if (settings_.motion.kinematics == settings::Kinematics::corexy && axis < 2) {
    carriage = axis == 0 ? motors[0] + motors[1] : motors[0] - motors[1];
  }
  const std::int32_t depth = index % 2 == 0 ? -carriage : carriage;

  const std::uint32_t bit = 1U << index;
  const bool placed = (placed_ & bit) != 0;
  const bool hit = (closed_ & bit) == 0 || (placed && depth - depths_[index] > play_steps);
  if (hit || !placed) depths_[index] = depth;
  closed_ |= bit;
  placed_ |= bit;
  return hit;
}

settings::Pin Endstops::pin_of(std::size_t index) const {
  const settings::Endstop& config = settings_.endstops[index / 2];
  return index % 2 == 0 ? config.min : config.max;
}

}  // namespace stepbench::core::modules
