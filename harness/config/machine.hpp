// A machine as its config describes it, in millimetres and seconds.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/link/settings_block.hpp"
#include "harness/base/motor.hpp"
#include "harness/config/config.hpp"
#include "harness/config/pin.hpp"

namespace stepbench::harness {

// Unless inverted: STEP is active high, DIR high is negative, ENABLE is active low.
struct MotorConfig {
  std::string key_prefix;   // "alpha_", "extruder.hotend.": for advice that names a key
  double steps_per_mm = 0;  // for A, steps per degree
  Pin step;
  Pin dir;
  Pin enable;
  std::optional<double> current_a;  // of the digipot's channel of this index, alpha to epsilon

  bool present() const { return step.connected; }
};

// What M203, M204 and M205 can change in the course of a job. A limit of 0 is no limit.
struct MotionLimits {
  double acceleration_mm_s2 = 0;
  double max_speed_mm_s = 0;  // along the path
  std::array<double, 3> axis_speed_mm_s{};
  PerMotor<double> motor_speed_mm_s{};
  PerMotor<double> motor_acceleration_mm_s2{};
  double junction_deviation_mm = 0;
  std::optional<double> z_junction_deviation_mm;  // for moves of Z alone
  double minimum_planner_speed_mm_s = 0;
};

enum class ArmSolution { cartesian, corexy, linear_delta };

struct Geometry {
  ArmSolution arm_solution = ArmSolution::cartesian;
  double arm_length_mm = 0;
  double arm_radius_mm = 0;
  double max_arc_error_mm = 0;
  double line_segment_mm = 0;  // 0: lines are not cut
  double delta_segments_per_second = 0;
};

// What the firmware is told; the judge's demands are the scenario's drivers.
struct PulseTiming {
  double high_us = 1;
  double low_us = 1;
  double dir_setup_us = 1;
  double dir_hold_us = 1;
};

struct RetractConfig {
  double length_mm = 0;
  double speed_mm_s = 0;
  double recover_extra_mm = 0;
  double recover_speed_mm_s = 0;
  double zlift_mm = 0;
  double zlift_speed_mm_s = 0;
};

enum class OutputKind { laser, spindle, switch_, beeper, heater };

// How a duty shows on the pin. Software PWM is sigma-delta; the beeper's tone is a square wave.
enum class Drive { digital, software_pwm, hardware_pwm, tone };

// Anything but a motor that the firmware drives.
struct Output {
  std::string name;  // "laser", "spindle", "beeper", or the config's name of a switch or a heater
  OutputKind kind = OutputKind::switch_;
  Drive drive = Drive::digital;
  Pin pin;
  Pin on_pin;            // the laser's TTL or the spindle's switch, where there is one
  double period_us = 0;  // of either kind of PWM
  double startup_duty = 0;
  double halt_duty = 0;
};

// In the next five, `output` is an index into Machine::outputs.
struct LaserConfig {
  std::size_t output = 0;
  double minimum_power = 0;
  double maximum_power = 1;
  double default_power = 0;
  double maximum_s_value = 1;
  bool proportional = true;
};

struct SpindleConfig {
  std::size_t output = 0;
  double default_rpm = 0;
  double min_rpm = 0;
  double max_rpm = 0;
};

struct SwitchConfig {
  std::size_t output = 0;
  core::settings::SwitchType type = core::settings::SwitchType::digital;
  core::settings::Code on;
  core::settings::Code off;
  double full_s_value = 255;
  double max_duty = 1;
  double default_duty = 1;
};

struct BeeperConfig {
  std::size_t output = 0;
};

struct HeaterConfig {
  std::size_t output = 0;  // its pin is not connected where this is only a thermometer
  Pin thermistor;
  std::string designator;
  int set_m_code = 104;
  int wait_m_code = 109;
  double beta = 0;
  double r25_ohm = 0;
  double p_factor = 0;
  double i_factor = 0;
  double d_factor = 0;
  double max_duty = 1;
  double max_temperature_c = 0;
  double runaway_range_c = 0;
  double runaway_heating_timeout_s = 0;
};

// Of one axis, or of one tower of a delta. A switch reads high when pressed, unless inverted.
struct EndstopConfig {
  Pin min;
  Pin max;
  bool home_to_max = false;
  bool limit = false;
  double home_position_mm = 0;  // on a delta, Z's is the effector's height and the others are 0
  double max_travel_mm = 0;
  double fast_speed_mm_s = 0;
  double slow_speed_mm_s = 0;
  double retract_mm = 0;

  const Pin& homing_pin() const { return home_to_max ? max : min; }
};

struct Machine {
  std::string name;  // a built-in name, or the config's path
  Config config;     // config.text() is the file for stock Smoothieware's SD card

  PerMotor<MotorConfig> motors;
  Geometry geometry;
  MotionLimits limits;
  double feed_mm_s = 0;
  double seek_mm_s = 0;
  PulseTiming pulse;
  RetractConfig retract;
  double extruder_default_speed_mm_s = 0;

  std::vector<Output> outputs;
  std::optional<LaserConfig> laser;
  std::optional<SpindleConfig> spindle;
  std::optional<BeeperConfig> beeper;
  std::vector<SwitchConfig> switches;  // switch n owns the queue records of first_switch + n
  std::vector<HeaterConfig> heaters;
  std::array<EndstopConfig, 3> endstops;
  Pin kill_button;  // pressed is low, unless inverted

  double digipot_scale = 1;  // its counts an ampere, over those of a Smoothieboard's
  bool grbl_mode = false;
  std::uint32_t baud = 115'200;
  std::uint32_t queue_bytes = 4096;
  double watchdog_s = 0;  // 0: off

  std::vector<std::string> warnings;  // settings that matter on a real board and are not applied
};

inline constexpr std::uint32_t min_baud = 300;
inline constexpr std::uint32_t max_baud = 7'500'000;

// The names that `--machine` takes, sorted.
std::vector<std::string> builtin_machines();

// The config of a built-in machine, or of a file. Throws InputError.
Config load_machine_config(const std::string& name_or_path);

// Throws InputError, at the line of the key at fault.
Machine make_machine(Config config);

inline Machine load_machine(const std::string& name_or_path) {
  return make_machine(load_machine_config(name_or_path));
}

// The block that our core reads from flash, with its checksum.
core::settings::Block settings_block(const Machine& machine);

}  // namespace stepbench::harness
