#include "harness/link/settings_difference.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include "harness/base/motor.hpp"

namespace stepbench::harness {
namespace {

// The numbers that shape the motion are given with their values, and the rest by part.
class SettingsComparison {
 public:
  using Block = core::settings::Block;

  SettingsComparison(const Block& board, const Block& scenario)
      : board_(board), scenario_(scenario) {}

  // `pick` gives a reference into a block. Once told, the difference is taken out of our copy.
  template <class Pick>
  void number(std::string_view name, Pick pick) {
    if (pick(board_) != pick(scenario_)) {
      lines.push_back(
          fmt::format("{} is {}, the scenario has {}", name, pick(board_), pick(scenario_)));
    }
    pick(board_) = pick(scenario_);
  }

  template <class Pick>
  void part(std::string_view name, Pick pick) {
    using Bytes = std::array<std::uint8_t, sizeof(pick(board_))>;
    if (std::bit_cast<Bytes>(pick(board_)) != std::bit_cast<Bytes>(pick(scenario_))) {
      lines.push_back(fmt::format("{} are not the scenario's", name));
    }
  }

  std::vector<std::string> lines;

 private:
  Block board_;
  Block scenario_;
};

}  // namespace

std::vector<std::string> settings_differences(const core::settings::Block& board,
                                              const core::settings::Block& scenario) {
  SettingsComparison compare(board, scenario);
#define FIELD(path) ([&](core::settings::Block & block) -> auto& { return block.path; })
  for (std::size_t i = 0; i < motor_count; ++i) {
    const std::string motor(motor_names[i]);
    compare.number(motor + " steps/mm", FIELD(motors[i].steps_per_mm));
    compare.number(motor + " motor's highest speed (mm/s)", FIELD(motors[i].max_speed_mm_s));
    compare.number(motor + " acceleration", FIELD(motors[i].acceleration_mm_s2));
    compare.number(motor + " current", FIELD(motors[i].current_a));
    compare.part(motor + " motor's pins", FIELD(motors[i]));
    if (i > motor_z) continue;
    compare.number(motor + " axis's highest speed (mm/s)", FIELD(motion.axis_max_speed_mm_s[i]));
    compare.part(motor + " endstop's settings", FIELD(endstops[i]));
  }
  compare.number("acceleration", FIELD(motion.acceleration_mm_s2));
  compare.number("junction_deviation", FIELD(motion.junction_deviation_mm));
  compare.number("z_junction_deviation", FIELD(motion.z_junction_deviation_mm));
  compare.number("minimum_planner_speed", FIELD(motion.minimum_planner_speed_mm_s));
  compare.number("the default feed rate (mm/s)", FIELD(motion.feed_mm_s));
  compare.number("the default seek rate (mm/s)", FIELD(motion.seek_mm_s));
  compare.number("max_speed (mm/s)", FIELD(motion.max_speed_mm_s));
  compare.number("mm_max_arc_error", FIELD(motion.max_arc_error_mm));
  compare.number("mm_per_line_segment", FIELD(motion.line_segment_mm));
  compare.part("the kinematics", FIELD(motion));
  compare.number("the STEP pulse (ns)", FIELD(pulse.high_ns));
  compare.number("the STEP low time (ns)", FIELD(pulse.low_ns));
  compare.number("the DIR setup time (ns)", FIELD(pulse.dir_setup_ns));
  compare.number("the DIR hold time (ns)", FIELD(pulse.dir_hold_ns));
  compare.part("the extruder's settings", FIELD(extruder));
  compare.part("the laser's settings", FIELD(laser));
  compare.part("the spindle's settings", FIELD(spindle));
  compare.part("the switches", FIELD(switches));
  compare.part("the heaters", FIELD(heaters));
  compare.part("the beeper's settings", FIELD(beeper));
  compare.part("the kill button's settings", FIELD(kill_button));
  compare.number("link.baud", FIELD(baud));
  compare.number("queue.bytes", FIELD(queue_bytes));
  compare.number("grbl_mode", FIELD(grbl_mode));
  compare.number("the watchdog's time-out (ms)", FIELD(watchdog_ms));
#undef FIELD
  return std::move(compare.lines);
}

}  // namespace stepbench::harness
