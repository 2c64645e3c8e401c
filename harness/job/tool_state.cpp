#include "harness/job/tool_state.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepbench::harness::gcode {

ToolState::ToolState(const Machine& machine) : machine_(&machine) {
  for (std::size_t output = 0; output < machine.outputs.size(); ++output) {
    values_.at(output) = machine.outputs[output].startup_duty;
  }
  if (machine.laser) set_laser(machine.laser->default_power);
  if (machine.spindle) rpm_ = machine.spindle->default_rpm;
}

void ToolState::run(const Command& command, JobLine& line) {
  switch (command.rule.operation) {
    case Operation::move:
    case Operation::loose_words:
      set_s(command);
      drive_spindle(line);
      break;
    case Operation::tool_on:
      set_s(command);
      line.live_output = armed_ = turning_ = true;
      drive_spindle(line);
      break;
    case Operation::end_program: line.actions.emplace_back(Drain{}); [[fallthrough]];
    case Operation::tool_off:
      armed_ = turning_ = false;
      drive_spindle(line);
      break;
    case Operation::beep: beep(command, line); break;
    case Operation::heater: set_heaters(command, line); break;
    default: break;
  }
  drive_switches(command, line);
}

void ToolState::halt() {
  for (std::size_t output = 0; output < machine_->outputs.size(); ++output) {
    values_[output] = machine_->outputs[output].halt_duty;
  }
  laser_share_ = 0;
  turning_ = false;
}

void ToolState::set_s(const Command& command) {
  const std::optional<double> s = command.not_negative('S');
  if (!s) return;
  const bool for_spindle = machine_->spindle && command.rule.operation == Operation::tool_on;
  if (machine_->laser && !for_spindle) {
    set_laser(*s / machine_->laser->maximum_s_value);
    if (*s > machine_->laser->maximum_s_value) {
      excess_ = "S is above laser_module_maximum_s_value, and burns at full power";
    }
  } else {
    rpm_ = *s;
    if (machine_->spindle && *s > machine_->spindle->max_rpm) {
      excess_ = "S is above spindle.max_rpm, and is held to it";
    }
  }
}

void ToolState::set_laser(double share) {
  constexpr double levels = 254;
  laser_share_ = std::round(std::min(share, 1.0) * levels) / levels;
}

void ToolState::drive_spindle(JobLine& line) {
  if (!machine_->spindle) return;
  const SpindleConfig& spindle = *machine_->spindle;
  const bool runs = turning_ && rpm_ > 0;
  const double duty =
      runs ? std::clamp(rpm_, spindle.min_rpm, spindle.max_rpm) / spindle.max_rpm : 0;
  if (duty > values_[spindle.output]) line.live_output = true;
  set(spindle.output, duty, line);
}

void ToolState::drive_switches(const Command& command, JobLine& line) {
  if (command.code.letter == 0) return;
  for (const SwitchConfig& config : machine_->switches) {
    if (command.code.is(config.on)) {
      double duty = 1;
      if (config.type != core::settings::SwitchType::digital) {
        const std::optional<double> s = command.not_negative('S');
        duty = s ? std::min(*s / config.full_s_value, config.max_duty) : config.default_duty;
      }
      // Many machines have their spindle or laser on a switch.
      if (command.code == Code{'M', 3} || command.code == Code{'M', 4}) line.live_output = true;
      set(config.output, duty, line);
    } else if (command.code.is(config.off)) {
      set(config.output, 0, line);
    }
  }
}

void ToolState::beep(const Command& command, JobLine& line) {
  constexpr double highest_khz = 255;
  const double khz = command.not_negative('S').value_or(1);
  if (khz > highest_khz || khz != std::floor(khz)) {
    throw Refusal("G123's S is the tone in kHz, and must be a whole number from 0 to 255");
  }
  if (machine_->beeper) set(machine_->beeper->output, khz * 1000, line);
}

void ToolState::set_heaters(const Command& command, JobLine& line) {
  const double target_c = command.not_negative('S').value_or(0);
  for (const HeaterConfig& heater : machine_->heaters) {
    const bool wait = command.code.number == heater.wait_m_code;
    if (!wait && command.code.number != heater.set_m_code) continue;
    if (target_c > heater.max_temperature_c) {
      excess_ = "S is above the heater's max_temp, and is held to it";
    }
    line.actions.emplace_back(
        SetHeater{heater.output, std::min(target_c, heater.max_temperature_c), wait});
  }
  if (target_c > 0) line.live_output = true;
}

void ToolState::set(std::size_t output, double value, JobLine& line) {
  if (std::exchange(values_[output], value) != value) {
    line.actions.emplace_back(OutputChange{output, value});
  }
}

}  // namespace stepbench::harness::gcode
