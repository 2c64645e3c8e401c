// The config's keys for heaters and their thermistors.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "harness/config/config_keys.hpp"

namespace stepbench::harness {
namespace {

struct Thermistor {
  std::string_view name;
  double beta;
  double r25_ohm;
};

constexpr std::array<Thermistor, 6> thermistors{{{"EPCOS100K", 4066, 100e3},
                                                 {"Honeywell100K", 3974, 100e3},
                                                 {"RRRF100K", 3960, 100e3},
                                                 {"RRRF10K", 3964, 10e3},
                                                 {"Semitec", 4267, 100e3},
                                                 {"HT100K", 3990, 100e3}}};

void read_thermistor(const ConfigKeys& keys, HeaterConfig& heater) {
  constexpr double zero_c_in_kelvin = 273.15;
  const std::string name = keys.word("thermistor", thermistors.front().name);
  const auto* type = std::ranges::find(thermistors, name, &Thermistor::name);
  const std::optional<double> beta = keys.number("beta", {100, 1e4});
  if (type == thermistors.end()) {
    type = thermistors.begin();
    if (!beta) keys.warn("thermistor", "is not known; EPCOS100K stands in. Set `beta` and `r0`");
  }
  heater.beta = beta.value_or(type->beta);
  const double t0_k = keys.number("t0", {-50, 300}, 25) + zero_c_in_kelvin;
  heater.r25_ohm = keys.number("r0", {1, 1e8}, type->r25_ohm) *
                   std::exp(heater.beta * (1 / (25 + zero_c_in_kelvin) - 1 / t0_k));
}

Pin claim_analog_pin(const ConfigKeys& keys, PinLedger& pins) {
  const Pin pin = pins.claim(keys, "thermistor_pin", "thermistor");
  if (!(pin.port == 0 && pin.bit >= 23 && pin.bit <= 26) && !(pin.port == 1 && pin.bit >= 30)) {
    keys.fail("thermistor_pin", "must be an analog input: 0.23 to 0.26, 1.30 or 1.31");
  }
  return pin;
}

void read_heater(Machine& machine, PinLedger& pins, const std::string& name) {
  const ConfigKeys keys(machine, "temperature_control." + name + ".");
  if (keys.word("sensor", "thermistor") != "thermistor") {
    return keys.warn("sensor", "is not modelled, so this heater is left out");
  }
  if (machine.heaters.size() == core::settings::max_heaters) {
    keys.fail("enable",
              fmt::format("is one heater too many; there can be {}", core::settings::max_heaters));
  }
  constexpr ConfigKeys::Range m_code{0, 9999};
  constexpr double full_pwm = 255;
  HeaterConfig heater{
      .output = machine.outputs.size(),
      .thermistor = claim_analog_pin(keys, pins),
      .designator = keys.word("designator", "T"),
      .set_m_code = static_cast<int>(keys.number("set_m_code", m_code, 104)),
      .wait_m_code = static_cast<int>(keys.number("set_and_wait_m_code", m_code, 109)),
      .p_factor = keys.number("p_factor", ConfigKeys::not_negative, 10),
      .i_factor = keys.number("i_factor", ConfigKeys::not_negative, 0.3),
      .d_factor = keys.number("d_factor", ConfigKeys::not_negative, 200),
      .max_duty = keys.number("max_pwm", {0, full_pwm}, full_pwm) / full_pwm,
      .max_temperature_c = keys.number("max_temp", {1, 2000}, 300),
      .runaway_range_c = keys.number("runaway_range", {0, 2000}, 20),
      .runaway_heating_timeout_s = keys.number("runaway_heating_timeout", {0, 1e6}, 900)};
  if (heater.designator.size() >= sizeof(core::settings::Heater::designator)) {
    keys.fail("designator", "can have at most 3 characters");
  }
  read_thermistor(keys, heater);
  machine.outputs.push_back({.name = name,
                             .kind = OutputKind::heater,
                             .drive = Drive::software_pwm,
                             .pin = pins.claim(keys, "heater_pin"),
                             .period_us = 1e6 / core::settings::software_pwm_hz});
  machine.heaters.push_back(heater);
}

}  // namespace

void read_heaters(Machine& machine, PinLedger& pins) {
  for (const std::string& name : ConfigKeys(machine).enabled("temperature_control")) {
    read_heater(machine, pins, name);
  }
}

}  // namespace stepbench::harness
