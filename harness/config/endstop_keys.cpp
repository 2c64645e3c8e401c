// The config's keys for endstops, in both of Smoothieware's spellings.
#include <array>

#include "harness/config/config_keys.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

constexpr ConfigKeys::Range homing_distance{1e-3, 1e5};
constexpr ConfigKeys::Range homing_retract{0, 1e5};
constexpr ConfigKeys::Range home_position{-1e5, 1e5};

// alpha_min_endstop and so on.
EndstopConfig read_motor_endstop(const ConfigKeys& keys, PinLedger& pins) {
  const bool to_max =
      keys.choice("homing_direction", {"home_to_min", "home_to_max"}) == "home_to_max";
  const double min_mm = keys.number("min", home_position, 0);
  const double max_mm = keys.number("max", home_position, 200);
  return {.min = pins.claim(keys, "min_endstop", "endstop"),
          .max = pins.claim(keys, "max_endstop", "endstop"),
          .home_to_max = to_max,
          .limit = keys.flag("limit_enable"),
          .home_position_mm = to_max ? max_mm : min_mm,
          .max_travel_mm = keys.number("max_travel", homing_distance, 500),
          .fast_speed_mm_s = keys.number("fast_homing_rate_mm_s", ConfigKeys::positive, 100),
          .slow_speed_mm_s = keys.number("slow_homing_rate_mm_s", ConfigKeys::positive, 10),
          .retract_mm = keys.number("homing_retract_mm", homing_retract, 5)};
}

// endstop.NAME.pin and so on. A switch that does not home is a limit at the axis's other end.
void read_named_endstop(const ConfigKeys& keys, PinLedger& pins, EndstopConfig& endstop,
                        const std::string& direction) {
  const Pin pin = pins.claim(keys, "pin", "endstop");
  endstop.limit = keys.flag("limit_enable") || endstop.limit;
  if (direction == "none") {
    (endstop.home_to_max ? endstop.min : endstop.max) = pin;
    return;
  }
  endstop.home_to_max = direction == "home_to_max";
  (endstop.home_to_max ? endstop.max : endstop.min) = pin;
  endstop.home_position_mm =
      keys.number("homing_position", home_position, endstop.home_to_max ? 200 : 0);
  endstop.max_travel_mm = keys.number("max_travel", homing_distance, 500);
  endstop.fast_speed_mm_s = keys.number("fast_rate", ConfigKeys::positive, 100);
  endstop.slow_speed_mm_s = keys.number("slow_rate", ConfigKeys::positive, 10);
  endstop.retract_mm = keys.number("retract", homing_retract, 5);
}

void read_named_endstops(Machine& machine, PinLedger& pins) {
  const std::vector<std::string> names = ConfigKeys(machine).enabled("endstop");
  for (const bool homing_pass : {true, false}) {
    for (const std::string& name : names) {
      const ConfigKeys keys(machine, "endstop." + name + ".");
      const std::string direction =
          keys.choice("homing_direction", {"none", "home_to_min", "home_to_max"});
      if ((direction != "none") != homing_pass) continue;
      const std::string axis = upper_case(keys.word("axis"));
      if (axis == "X" || axis == "Y" || axis == "Z") {
        read_named_endstop(keys, pins, machine.endstops[axis.front() - 'X'], direction);
      } else {
        keys.warn("axis", "is passed over: only X, Y and Z have endstops");
      }
    }
  }
}

}  // namespace

void read_endstops(Machine& machine, PinLedger& pins) {
  const ConfigKeys keys(machine);
  if (keys.flag("endstops_enable")) {
    machine.endstops = {read_motor_endstop(keys.under("alpha_"), pins),
                        read_motor_endstop(keys.under("beta_"), pins),
                        read_motor_endstop(keys.under("gamma_"), pins)};
  } else {
    read_named_endstops(machine, pins);
  }
  if (machine.geometry.arm_solution == ArmSolution::linear_delta) {
    machine.endstops[motor_x].home_position_mm = 0;
    machine.endstops[motor_y].home_position_mm = 0;
  }
}

}  // namespace stepbench::harness
