// Part of the wire protocol: the block in flash from which the core takes all its settings.
// It is little-endian, and has the same layout on the host and on the chip.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace stepbench::core::settings {

// The start of a flash sector, close behind the program so that a .bin with settings stays small.
inline constexpr std::uint32_t flash_address = 0x0002'0000;
inline constexpr std::uint32_t magic = 0x5445'5353;  // "SSET"
inline constexpr std::uint16_t version = 1;

inline constexpr std::size_t motor_count = 5;  // X, Y, Z, E, A
inline constexpr std::size_t max_switches = 8;
inline constexpr std::size_t max_heaters = 4;
inline constexpr std::uint32_t min_queue_bytes = 64;
inline constexpr std::uint32_t max_queue_bytes = 32768;

struct Pin {
  enum Flag : std::uint8_t { connected = 1, inverted = 2, open_drain = 4 };
  enum Pull : std::uint8_t { pull_up, repeater, no_pull, pull_down };  // as PINMODE codes them

  std::uint8_t port = 0;
  std::uint8_t bit = 0;
  std::uint8_t flags = 0;
  std::uint8_t pull = pull_up;
};

// Unless inverted: STEP is active high, DIR high is negative, ENABLE is active low.
struct Motor {
  double steps_per_mm = 0;  // 0 where there is no such motor
  Pin step;
  Pin dir;
  Pin enable;
  float max_speed_mm_s = 0;
  float acceleration_mm_s2 = 0;  // 0: no limit of its own
  float current_a = -1;          // negative: the digipot is left alone
};

enum class Kinematics : std::uint32_t { cartesian, corexy, linear_delta };

struct Motion {
  Kinematics kinematics = Kinematics::cartesian;
  float acceleration_mm_s2 = 0;
  float junction_deviation_mm = 0;
  float z_junction_deviation_mm = -1;  // for moves of Z alone; negative: as the others
  float feed_mm_s = 0;
  float seek_mm_s = 0;
  float max_speed_mm_s = 0;  // along the path; 0: no limit
  std::array<float, 3> axis_max_speed_mm_s{};
  float max_arc_error_mm = 0;
  float line_segment_mm = 0;  // 0: lines are not cut
  float delta_segments_per_second = 0;
  float minimum_planner_speed_mm_s = 0;  // no corner is taken slower
  double arm_length_mm = 0;
  double arm_radius_mm = 0;  // the towers stand at 210, 330 and 90 degrees
};

struct Pulse {
  std::uint32_t high_ns = 1000;
  std::uint32_t low_ns = 1000;
  std::uint32_t dir_setup_ns = 1000;
  std::uint32_t dir_hold_ns = 1000;
};

struct Extruder {
  float default_speed_mm_s = 0;  // of a solo record that names none
  float retract_length_mm = 0;
  float retract_speed_mm_s = 0;
  float recover_length_mm = 0;  // beyond the retract's
  float recover_speed_mm_s = 0;
  float zlift_mm = 0;
  float zlift_speed_mm_s = 0;
};

struct Laser {
  Pin pwm;  // a PWM1 pin; not connected where there is no laser
  Pin ttl;
  std::uint32_t period_us = 20;
  float minimum_power = 0;
  float maximum_power = 1;
  float default_power = 0.8F;  // the share of maximum_s_value that S has until a job sets it
  float maximum_s_value = 1;
  std::uint32_t proportional = 1;
};

struct Spindle {
  Pin pwm;  // a PWM1 pin; not connected where there is no spindle
  Pin switch_on;
  std::uint32_t period_us = 1000;
  float default_rpm = 0;
  float min_rpm = 0;
  float max_rpm = 0;
};

// A G or M code such as M106, or M42.1.
struct Code {
  char letter = 0;  // 0: none
  std::uint8_t subcode = 0;
  std::uint16_t number = 0;
};

// The two software kinds are both sigma-delta, at this rate, in the core.
inline constexpr std::uint32_t software_pwm_hz = 1000;
enum class SwitchType : std::uint32_t { digital, sigma_delta, hardware_pwm, software_pwm };

struct Switch {
  Pin pin;  // not connected where the slot is free
  SwitchType type = SwitchType::digital;
  Code on;
  Code off;
  float full_s_value = 255;  // the S that means a duty of 1
  float max_duty = 1;
  float default_duty = 1;  // of the on command with no S
  float startup_duty = 0;
  float halt_duty = 0;
  std::uint32_t period_us = 20'000;  // of hardware PWM
};

// A thermistor to ground, under 4.7 kOhm to the ADC's reference; an open one reads full scale.
struct Heater {
  Pin thermistor;  // not connected where the slot is free
  Pin heater;
  std::array<char, 4> designator{};  // ends with a 0
  std::uint16_t set_m_code = 104;
  std::uint16_t wait_m_code = 109;
  float beta = 0;
  float r25_ohm = 0;
  float p_factor = 0;  // as in Smoothieware: of 255, for each kelvin, kelvin second, kelvin/second
  float i_factor = 0;
  float d_factor = 0;
  float max_duty = 1;
  float max_temperature_c = 0;
  float runaway_range_c = 0;            // from the target, once it has been reached; 0: unchecked
  float runaway_heating_timeout_s = 0;  // to reach the target; 0: unchecked
};

// A switch reads high when it is pressed, unless inverted.
struct Endstop {
  Pin min;
  Pin max;
  std::uint8_t home_to_max = 0;
  std::uint8_t limit = 0;  // a press outside homing halts
  std::uint16_t reserved = 0;
  float home_position_mm = 0;  // of the axis after homing; on a delta, Z's is the effector's height
  float max_travel_mm = 0;
  float fast_speed_mm_s = 0;
  float slow_speed_mm_s = 0;
  float retract_mm = 0;
};

struct Block {
  std::uint32_t magic = settings::magic;
  std::uint16_t version = settings::version;
  std::uint16_t size = sizeof(Block);
  std::array<Motor, motor_count> motors{};
  Motion motion;
  Pulse pulse;
  Extruder extruder;
  Laser laser;
  Spindle spindle;
  std::array<Switch, max_switches> switches{};
  std::array<Heater, max_heaters> heaters{};
  std::array<Endstop, 3> endstops{};
  Pin beeper;
  Pin kill_button;  // pressed is low, unless inverted
  std::uint32_t baud = 115'200;
  std::uint32_t queue_bytes = 4096;
  std::uint32_t grbl_mode = 0;
  std::uint32_t watchdog_ms = 10'000;  // 0: off
  std::uint32_t checksum = 0;          // of all before it
};

static_assert(offsetof(Block, checksum) + sizeof(Block::checksum) == sizeof(Block), "no padding");

// CRC-32, as zlib has it.
constexpr std::uint32_t checksum_of(const Block& block) {
  const auto bytes = std::bit_cast<std::array<std::uint8_t, sizeof(Block)>>(block);
  std::uint32_t crc = ~0U;
  for (std::size_t i = 0; i < offsetof(Block, checksum); ++i) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB8'8320 : 0);
  }
  return ~crc;
}

}  // namespace stepbench::core::settings
