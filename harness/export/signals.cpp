#include "harness/export/signals.hpp"

#include <algorithm>

namespace stepbench::harness {
namespace {

bool is_unfit_for_a_name(char letter) {
  const auto within = [letter](char first, char last) { return letter >= first && letter <= last; };
  return !within('a', 'z') && !within('A', 'Z') && !within('0', '9');
}

void add_exported_pin(std::vector<ExportedPin>& pins, std::string name, const Pin& pin) {
  if (!pin.connected) return;
  std::ranges::replace_if(name, is_unfit_for_a_name, '_');
  while (name.empty() || std::ranges::count(pins, name, &ExportedPin::name) > 0) name += '_';
  pins.push_back({name, pin});
}

}  // namespace

std::vector<ExportedPin> exported_pins(const Machine& machine) {
  std::vector<ExportedPin> pins;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const MotorConfig& config = machine.motors[motor];
    if (!config.present()) continue;
    const std::string name(motor_names[motor]);
    add_exported_pin(pins, name + "_step", config.step);
    add_exported_pin(pins, name + "_dir", config.dir);
    add_exported_pin(pins, name + "_enable", config.enable);
  }
  for (const Output& output : machine.outputs) {
    add_exported_pin(pins, output.name, output.pin);
    add_exported_pin(pins, output.name + "_on", output.on_pin);
  }
  for (std::size_t axis = 0; axis < machine.endstops.size(); ++axis) {
    const std::string name(motor_names[axis]);
    add_exported_pin(pins, name + "_min", machine.endstops[axis].min);
    add_exported_pin(pins, name + "_max", machine.endstops[axis].max);
  }
  add_exported_pin(pins, "kill", machine.kill_button);
  return pins;
}

}  // namespace stepbench::harness
