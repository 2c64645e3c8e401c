// The config's keys for the laser, the spindle, switches and the beeper.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "harness/config/config_keys.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

using core::settings::SwitchType;

constexpr ConfigKeys::Range period_us_range{1, 1e6};
constexpr double software_period_us = 1e6 / core::settings::software_pwm_hz;

std::size_t add_output(Machine& machine, Output output) {
  machine.outputs.push_back(std::move(output));
  return machine.outputs.size() - 1;
}

void read_laser(Machine& machine, PinLedger& pins) {
  const ConfigKeys keys(machine, "laser_module_");
  if (!keys.flag("enable")) return;
  // `pin` and `tickle_power` are the older names.
  const Output output{
      .name = "laser",
      .kind = OutputKind::laser,
      .drive = Drive::hardware_pwm,
      .pin = pins.claim_hardware_pwm(keys, keys.pin("pin").connected ? "pin" : "pwm_pin"),
      .on_pin = pins.claim(keys, "ttl_pin"),
      .period_us = keys.number("pwm_period", period_us_range, 20)};
  const double tickle_power = keys.number("tickle_power", ConfigKeys::share, 0);
  const LaserConfig laser{
      .output = add_output(machine, output),
      .minimum_power = keys.number("minimum_power", ConfigKeys::share, tickle_power),
      .maximum_power = keys.number("maximum_power", ConfigKeys::share, 1),
      .default_power = keys.number("default_power", ConfigKeys::share, 0.8),
      .maximum_s_value = keys.number("maximum_s_value", ConfigKeys::positive, 1),
      .proportional = keys.flag("proportional_power", true)};
  if (laser.minimum_power > laser.maximum_power) {
    keys.fail("minimum_power", "is above laser_module_maximum_power; lower it");
  }
  machine.laser = laser;
}

void read_spindle(Machine& machine, PinLedger& pins) {
  const ConfigKeys keys(machine, "spindle.");
  if (!keys.flag("enable")) return;
  const bool analog = keys.choice("type", {"pwm", "analog"}) == "analog";
  const Output output{.name = "spindle",
                      .kind = OutputKind::spindle,
                      .drive = Drive::hardware_pwm,
                      .pin = pins.claim_hardware_pwm(keys, "pwm_pin"),
                      .on_pin = pins.claim(keys, "switch_on_pin"),
                      .period_us = keys.number("pwm_period", period_us_range, 1000)};
  const double max_rpm = keys.number("max_rpm", ConfigKeys::positive, 5000);
  machine.spindle = {
      .output = add_output(machine, output),
      .default_rpm = keys.number("default_rpm", ConfigKeys::not_negative, 5000),
      .min_rpm = keys.number("min_rpm", {0, max_rpm}, analog ? std::min(100.0, max_rpm) : 0),
      .max_rpm = max_rpm};
}

core::settings::Code read_switch_code(const ConfigKeys& keys, std::string_view key) {
  const std::string text = keys.word(key);
  if (text.empty()) return {};
  core::settings::Code code{
      .letter = to_ascii_upper(text.front()),
      .subcode = static_cast<std::uint8_t>(keys.number("subcode", {0, 9}, 0))};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + 1, end, code.number);
  if ((code.letter != 'G' && code.letter != 'M') || error != std::errc{} || stop != end) {
    keys.fail(key, in_quotes(text) +
                       " is no G or M code; write one such as M106, and any "
                       "subcode under the key `subcode`");
  }
  return code;
}

// S runs to 255, and is scaled by max_pwm.
void read_sigma_delta(const ConfigKeys& keys, SwitchConfig& config) {
  constexpr double full = 255;
  config.max_duty = keys.number("max_pwm", {1, full}, full) / full;
  config.full_s_value = full / config.max_duty;
  config.default_duty =
      std::min(keys.number("startup_value", {0, full}, full) / full, config.max_duty);
}

// S is in percent.
void read_timed_pwm(const ConfigKeys& keys, SwitchConfig& config, Output& output) {
  constexpr double full = 100;
  config.full_s_value = full;
  config.default_duty = keys.number("default_on_value", {0, full}, 0) / full;
  output.startup_duty = keys.number("startup_value", {0, full}, 0) / full;
  if (config.type == SwitchType::hardware_pwm) {
    output.period_us = 1000 * keys.number("pwm_period_ms", {0.001, 1000}, 20);
  }
}

void read_switch(Machine& machine, PinLedger& pins, const std::string& name) {
  const ConfigKeys keys(machine, "switch." + name + ".");
  if (keys.pin("input_pin").connected) {
    return keys.warn("input_pin", "is passed over: switches are outputs only");
  }
  const std::string type = keys.choice("output_type", {"pwm", "digital", "hwpwm", "swpwm", "none"});
  if (type == "none" || !keys.pin("output_pin").connected) return;
  if (machine.switches.size() == core::settings::max_switches) {
    keys.fail("enable",
              fmt::format("is one switch too many; there can be {}", core::settings::max_switches));
  }

  SwitchConfig config{.on = read_switch_code(keys, "input_on_command"),
                      .off = read_switch_code(keys, "input_off_command")};
  Output output{.name = name, .kind = OutputKind::switch_};
  if (type == "hwpwm") {
    config.type = SwitchType::hardware_pwm;
    output.drive = Drive::hardware_pwm;
    output.pin = pins.claim_hardware_pwm(keys, "output_pin");
  } else {
    output.pin = pins.claim(keys, "output_pin");
  }
  if (type == "pwm" || type == "swpwm") {
    config.type = type == "pwm" ? SwitchType::sigma_delta : SwitchType::software_pwm;
    output.drive = Drive::software_pwm;
    output.period_us = software_period_us;
  }
  if (type == "pwm") read_sigma_delta(keys, config);
  if (type == "hwpwm" || type == "swpwm") read_timed_pwm(keys, config, output);
  if (keys.flag("startup_state")) output.startup_duty = config.default_duty;
  if (keys.flag("halt_set_to")) output.halt_duty = config.default_duty;
  if (keys.flag("ignore_on_halt")) {
    keys.warn("ignore_on_halt", "is not applied: a halt sets every switch");
  }
  config.output = add_output(machine, output);
  machine.switches.push_back(config);
}

void warn_of_mixed_periods(Machine& machine) {
  const Output* first = nullptr;
  for (const Output& output : machine.outputs) {
    if (output.drive != Drive::hardware_pwm) continue;
    if (first == nullptr) first = &output;
    if (output.period_us != first->period_us) {
      machine.warnings.push_back(fmt::format(
          "{}: {} and {} ask for different PWM periods, and the chip has one for all its channels",
          machine.name, first->name, output.name));
    }
  }
}

}  // namespace

void read_tools(Machine& machine, PinLedger& pins) {
  const ConfigKeys keys(machine);
  read_laser(machine, pins);
  read_spindle(machine, pins);
  for (const std::string& name : keys.enabled("switch")) read_switch(machine, pins, name);
  if (const Pin pin = pins.claim(keys, "beeper.pin"); pin.connected) {
    machine.beeper = {add_output(
        machine, {.name = "beeper", .kind = OutputKind::beeper, .drive = Drive::tone, .pin = pin})};
  }
  warn_of_mixed_periods(machine);
}

}  // namespace stepbench::harness
