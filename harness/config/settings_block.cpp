// Turns a Machine into the block of settings that our core reads.
#include "core/link/settings_block.hpp"

#include <cmath>

#include "harness/config/machine.hpp"

namespace stepbench::harness {
namespace {

namespace block = core::settings;

float single(double value) { return static_cast<float>(value); }
std::uint32_t whole(double value) { return static_cast<std::uint32_t>(std::llround(value)); }

block::Pin packed(const Pin& pin) {
  if (!pin.connected) return {};
  const int flags = block::Pin::connected | (pin.inverted ? block::Pin::inverted : 0) |
                    (pin.open_drain ? block::Pin::open_drain : 0);
  return {pin.port, pin.bit, static_cast<std::uint8_t>(flags), static_cast<std::uint8_t>(pin.pull)};
}

block::Motor packed_motor(const Machine& machine, std::size_t index) {
  const MotorConfig& motor = machine.motors[index];
  return {.steps_per_mm = motor.steps_per_mm,
          .step = packed(motor.step),
          .dir = packed(motor.dir),
          .enable = packed(motor.enable),
          .max_speed_mm_s = single(machine.limits.motor_speed_mm_s[index]),
          .acceleration_mm_s2 = single(machine.limits.motor_acceleration_mm_s2[index]),
          .current_a = motor.current_a ? single(*motor.current_a * machine.digipot_scale) : -1};
}

block::Kinematics packed(ArmSolution solution) {
  if (solution == ArmSolution::corexy) return block::Kinematics::corexy;
  if (solution == ArmSolution::linear_delta) return block::Kinematics::linear_delta;
  return block::Kinematics::cartesian;
}

block::Motion packed_motion(const Machine& machine) {
  const MotionLimits& limits = machine.limits;
  const Geometry& geometry = machine.geometry;
  return {.kinematics = packed(geometry.arm_solution),
          .acceleration_mm_s2 = single(limits.acceleration_mm_s2),
          .junction_deviation_mm = single(limits.junction_deviation_mm),
          .z_junction_deviation_mm = single(limits.z_junction_deviation_mm.value_or(-1)),
          .feed_mm_s = single(machine.feed_mm_s),
          .seek_mm_s = single(machine.seek_mm_s),
          .max_speed_mm_s = single(limits.max_speed_mm_s),
          .axis_max_speed_mm_s = {single(limits.axis_speed_mm_s[motor_x]),
                                  single(limits.axis_speed_mm_s[motor_y]),
                                  single(limits.axis_speed_mm_s[motor_z])},
          .max_arc_error_mm = single(geometry.max_arc_error_mm),
          .line_segment_mm = single(geometry.line_segment_mm),
          .delta_segments_per_second = single(geometry.delta_segments_per_second),
          .minimum_planner_speed_mm_s = single(limits.minimum_planner_speed_mm_s),
          .arm_length_mm = geometry.arm_length_mm,
          .arm_radius_mm = geometry.arm_radius_mm};
}

block::Pulse packed(const PulseTiming& pulse) {
  constexpr double ns_per_us = 1000;
  return {.high_ns = whole(pulse.high_us * ns_per_us),
          .low_ns = whole(pulse.low_us * ns_per_us),
          .dir_setup_ns = whole(pulse.dir_setup_us * ns_per_us),
          .dir_hold_ns = whole(pulse.dir_hold_us * ns_per_us)};
}

block::Extruder packed_extruder(const Machine& machine) {
  const RetractConfig& retract = machine.retract;
  return {.default_speed_mm_s = single(machine.extruder_default_speed_mm_s),
          .retract_length_mm = single(retract.length_mm),
          .retract_speed_mm_s = single(retract.speed_mm_s),
          .recover_length_mm = single(retract.recover_extra_mm),
          .recover_speed_mm_s = single(retract.recover_speed_mm_s),
          .zlift_mm = single(retract.zlift_mm),
          .zlift_speed_mm_s = single(retract.zlift_speed_mm_s)};
}

block::Laser packed(const LaserConfig& laser, const Output& output) {
  return {.pwm = packed(output.pin),
          .ttl = packed(output.on_pin),
          .period_us = whole(output.period_us),
          .minimum_power = single(laser.minimum_power),
          .maximum_power = single(laser.maximum_power),
          .default_power = single(laser.default_power),
          .maximum_s_value = single(laser.maximum_s_value),
          .proportional = laser.proportional};
}

block::Spindle packed(const SpindleConfig& spindle, const Output& output) {
  return {.pwm = packed(output.pin),
          .switch_on = packed(output.on_pin),
          .period_us = whole(output.period_us),
          .default_rpm = single(spindle.default_rpm),
          .min_rpm = single(spindle.min_rpm),
          .max_rpm = single(spindle.max_rpm)};
}

block::Switch packed(const SwitchConfig& config, const Output& output) {
  return {.pin = packed(output.pin),
          .type = config.type,
          .on = config.on,
          .off = config.off,
          .full_s_value = single(config.full_s_value),
          .max_duty = single(config.max_duty),
          .default_duty = single(config.default_duty),
          .startup_duty = single(output.startup_duty),
          .halt_duty = single(output.halt_duty),
          .period_us = whole(output.period_us)};
}

block::Heater packed(const HeaterConfig& heater, const Output& output) {
  block::Heater result{.thermistor = packed(heater.thermistor),
                       .heater = packed(output.pin),
                       .set_m_code = static_cast<std::uint16_t>(heater.set_m_code),
                       .wait_m_code = static_cast<std::uint16_t>(heater.wait_m_code),
                       .beta = single(heater.beta),
                       .r25_ohm = single(heater.r25_ohm),
                       .p_factor = single(heater.p_factor),
                       .i_factor = single(heater.i_factor),
                       .d_factor = single(heater.d_factor),
                       .max_duty = single(heater.max_duty),
                       .max_temperature_c = single(heater.max_temperature_c),
                       .runaway_range_c = single(heater.runaway_range_c),
                       .runaway_heating_timeout_s = single(heater.runaway_heating_timeout_s)};
  heater.designator.copy(result.designator.data(), result.designator.size() - 1);
  return result;
}

block::Endstop packed(const EndstopConfig& endstop) {
  return {.min = packed(endstop.min),
          .max = packed(endstop.max),
          .home_to_max = endstop.home_to_max,
          .limit = endstop.limit,
          .home_position_mm = single(endstop.home_position_mm),
          .max_travel_mm = single(endstop.max_travel_mm),
          .fast_speed_mm_s = single(endstop.fast_speed_mm_s),
          .slow_speed_mm_s = single(endstop.slow_speed_mm_s),
          .retract_mm = single(endstop.retract_mm)};
}

}  // namespace

core::settings::Block settings_block(const Machine& machine) {
  const auto with_output = [&](const auto& config) {
    return packed(config, machine.outputs[config.output]);
  };
  block::Block result;
  for (std::size_t i = 0; i < motor_count; ++i) result.motors[i] = packed_motor(machine, i);
  result.motion = packed_motion(machine);
  result.pulse = packed(machine.pulse);
  result.extruder = packed_extruder(machine);
  if (machine.laser) result.laser = with_output(*machine.laser);
  if (machine.spindle) result.spindle = with_output(*machine.spindle);
  if (machine.beeper) result.beeper = packed(machine.outputs[machine.beeper->output].pin);
  for (std::size_t i = 0; i < machine.switches.size(); ++i) {
    result.switches.at(i) = with_output(machine.switches[i]);
  }
  for (std::size_t i = 0; i < machine.heaters.size(); ++i) {
    result.heaters.at(i) = with_output(machine.heaters[i]);
  }
  for (std::size_t i = 0; i < machine.endstops.size(); ++i) {
    result.endstops[i] = packed(machine.endstops[i]);
  }
  result.kill_button = packed(machine.kill_button);
  result.baud = machine.baud;
  result.queue_bytes = machine.queue_bytes;
  result.grbl_mode = machine.grbl_mode;
  result.watchdog_ms = whole(machine.watchdog_s * 1000);
  result.checksum = block::checksum_of(result);
  return result;
}

}  // namespace stepbench::harness
