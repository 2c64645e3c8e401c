// The config's keys for motors, kinematics and the planner.
#include <algorithm>
#include <array>

#include "harness/config/config_keys.hpp"

namespace stepbench::harness {
namespace {

constexpr double config_seconds_per_minute = 60;
constexpr ConfigKeys::Range steps_per_mm_range{1e-3, 1e6};

// Smoothieware gives these rates in mm/min.
double rate_mm_s(const ConfigKeys& keys, std::string_view key, double fallback_mm_min) {
  return keys.number(key, ConfigKeys::positive, fallback_mm_min) / config_seconds_per_minute;
}

MotorConfig read_motor(const ConfigKeys& keys, PinLedger& pins, double default_steps_per_mm) {
  return {.key_prefix = keys.prefix(),
          .steps_per_mm = keys.number("steps_per_mm", steps_per_mm_range, default_steps_per_mm),
          .step = pins.claim_required(keys, "step_pin"),
          .dir = pins.claim_required(keys, "dir_pin"),
          .enable = pins.claim(keys, "en_pin", "enable")};
}

void read_axis_motor(Machine& machine, PinLedger& pins, Motor motor, const std::string& prefix) {
  const ConfigKeys keys(machine, prefix);
  machine.motors[motor] = read_motor(keys, pins, motor == motor_z ? 2560 : 80);
  machine.limits.motor_speed_mm_s[motor] = rate_mm_s(keys, "max_rate", 30'000);
  machine.limits.motor_acceleration_mm_s2[motor] =
      keys.number("acceleration", ConfigKeys::positive, 0);
}

void read_extruder(Machine& machine, PinLedger& pins) {
  const ConfigKeys top(machine);
  const std::vector<std::string> names = top.enabled("extruder");
  if (names.empty() && !top.flag("extruder_module_enable")) return;
  for (std::size_t i = 1; i < names.size(); ++i) {
    top.warn("extruder." + names[i] + ".enable", "is passed over: one extruder is driven");
  }
  const ConfigKeys keys = top.under(names.empty() ? "extruder_" : "extruder." + names[0] + ".");
  machine.motors[motor_e] = read_motor(keys, pins, 1);
  machine.limits.motor_speed_mm_s[motor_e] = keys.number("max_speed", ConfigKeys::positive, 1000);
  machine.limits.motor_acceleration_mm_s2[motor_e] =
      keys.number("acceleration", ConfigKeys::positive, 1000);
  machine.extruder_default_speed_mm_s = rate_mm_s(keys, "default_feed_rate", 1000);
  constexpr ConfigKeys::Range length{0, 1000};
  machine.retract = {
      .length_mm = keys.number("retract_length", length, 3),
      .speed_mm_s = keys.number("retract_feedrate", ConfigKeys::positive, 45),
      .recover_extra_mm = keys.number("retract_recover_length", {-length.most, length.most}, 0),
      .recover_speed_mm_s = keys.number("retract_recover_feedrate", ConfigKeys::positive, 8),
      .zlift_mm = keys.number("retract_zlift_length", length, 0),
      .zlift_speed_mm_s = rate_mm_s(keys, "retract_zlift_feedrate", 6000)};
  if (keys.number("filament_diameter", ConfigKeys::not_negative, 0) > 0) {
    keys.warn("filament_diameter", "is not applied: E is read as a length, not a volume");
  }
}

void read_rotary_axis(Machine& machine, PinLedger& pins) {
  for (const char* prefix : {"delta_", "epsilon_"}) {
    const Pin step = ConfigKeys(machine, prefix).pin("step_pin");
    if (step.connected && !step.same_as(machine.motors[motor_e].step)) {
      return read_axis_motor(machine, pins, motor_a, prefix);
    }
  }
}

void read_currents(Machine& machine) {
  constexpr double smoothieboard_counts_per_a = 113.33;
  constexpr PerMotor<const char*> channels{"alpha", "beta", "gamma", "delta", "epsilon"};
  const ConfigKeys keys(machine);
  if (!keys.flag("currentcontrol_module_enable")) return;
  if (keys.word("digipotchip", "mcp4451") != "mcp4451") {
    return keys.warn("digipotchip", "is not modelled: motor currents are left alone");
  }
  const double most_a = keys.number("digipot_max_current", {0, 10}, 2);
  machine.digipot_scale = keys.number("digipot_factor", {1, 1000}, smoothieboard_counts_per_a) /
                          smoothieboard_counts_per_a;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const double current_a = keys.under(channels[motor])
                                 .number("_current", ConfigKeys::any, motor == motor_a ? -1 : 0.8);
    if (current_a >= 0) machine.motors[motor].current_a = std::min(current_a, most_a);
  }
}

void read_delta_arms(const ConfigKeys& keys, Geometry& geometry) {
  constexpr ConfigKeys::Range arm{1, 1e5};
  geometry.arm_solution = ArmSolution::linear_delta;
  geometry.arm_length_mm = keys.number("arm_length", arm, 250);
  geometry.arm_radius_mm = keys.number("arm_radius", arm, 124);
  if (geometry.arm_length_mm <= geometry.arm_radius_mm) {
    keys.fail("arm_length", "must be more than arm_radius, or the arms cannot meet");
  }
  for (const char* key : {"alpha_trim_mm", "beta_trim_mm", "gamma_trim_mm", "delta_tower1_angle",
                          "delta_tower2_angle", "delta_tower3_angle", "delta_tower1_offset",
                          "delta_tower2_offset", "delta_tower3_offset"}) {
    if (keys.number(key, ConfigKeys::any, 0) != 0) {
      keys.warn(key, "is not applied: the delta is taken to be built true");
    }
  }
}

Geometry read_geometry(const ConfigKeys& keys) {
  constexpr double default_arc_error_mm = 0.01;
  Geometry geometry;
  const std::string solution =
      keys.choice("arm_solution",
                  {"cartesian", "corexy", "hbot", "linear_delta", "delta", "kossel", "rostock"});
  if (solution == "corexy" || solution == "hbot") {
    geometry.arm_solution = ArmSolution::corexy;
  } else if (solution != "cartesian") {
    read_delta_arms(keys, geometry);
  }
  geometry.line_segment_mm = keys.number("mm_per_line_segment", ConfigKeys::not_negative, 0);
  geometry.delta_segments_per_second = keys.number("delta_segments_per_second", {0, 1e4}, 0);
  geometry.max_arc_error_mm = keys.number("mm_max_arc_error", {0, 100}, default_arc_error_mm);
  if (geometry.max_arc_error_mm == 0) {
    keys.warn("mm_max_arc_error", "is 0; arcs are cut to within 0.01 mm");
    geometry.max_arc_error_mm = default_arc_error_mm;
  }
  if (keys.number("mm_per_arc_segment", ConfigKeys::not_negative, 0) > 0) {
    keys.warn("mm_per_arc_segment", "is not applied: arcs are cut by mm_max_arc_error");
  }
  return geometry;
}

void read_planner_limits(const ConfigKeys& keys, MotionLimits& limits) {
  limits.acceleration_mm_s2 = keys.number("acceleration", ConfigKeys::positive, 100);
  limits.max_speed_mm_s =
      std::max(0.0, keys.number("max_speed", ConfigKeys::any, 0)) / config_seconds_per_minute;
  limits.axis_speed_mm_s = {rate_mm_s(keys, "x_axis_max_speed", 60'000),
                            rate_mm_s(keys, "y_axis_max_speed", 60'000),
                            rate_mm_s(keys, "z_axis_max_speed", 300)};
  limits.junction_deviation_mm = keys.number("junction_deviation", ConfigKeys::not_negative, 0.05);
  limits.z_junction_deviation_mm = keys.number("z_junction_deviation", ConfigKeys::not_negative);
  limits.minimum_planner_speed_mm_s =
      keys.number("minimum_planner_speed", ConfigKeys::not_negative, 0);
  // As on Smoothieware, gamma_acceleration wins.
  const double z_acceleration = keys.number("z_acceleration", ConfigKeys::positive, 0);
  double& z_limit = limits.motor_acceleration_mm_s2[motor_z];
  if (z_limit == 0) z_limit = z_acceleration;
}

}  // namespace

void read_motion(Machine& machine, PinLedger& pins) {
  const ConfigKeys keys(machine);
  machine.geometry = read_geometry(keys);
  read_axis_motor(machine, pins, motor_x, "alpha_");
  read_axis_motor(machine, pins, motor_y, "beta_");
  read_axis_motor(machine, pins, motor_z, "gamma_");
  read_extruder(machine, pins);
  read_rotary_axis(machine, pins);
  read_currents(machine);
  read_planner_limits(keys, machine.limits);
  machine.feed_mm_s = rate_mm_s(keys, "default_feed_rate", 100);
  machine.seek_mm_s = rate_mm_s(keys, "default_seek_rate", 100);

  constexpr ConfigKeys::Range microseconds{0, 1000};
  machine.pulse = {.high_us = keys.number("microseconds_per_step_pulse", microseconds, 1),
                   .low_us = keys.number("microseconds_step_low", microseconds, 1),
                   .dir_setup_us = keys.number("microseconds_dir_setup", microseconds, 1),
                   .dir_hold_us = keys.number("microseconds_dir_hold", microseconds, 1)};
}

}  // namespace stepbench::harness
