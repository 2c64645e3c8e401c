// What a job has asked of the laser, the spindle, the switches, the beeper and the heaters.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <utility>

#include "harness/job/commands.hpp"
#include "harness/job/job.hpp"

namespace stepbench::harness::gcode {

// Cheap to copy, which is how a refused line is undone.
class ToolState {
 public:
  explicit ToolState(const Machine& machine);

  // Carries out what a command asks of the tools, ahead of any move. Throws Refusal.
  void run(const Command& command, JobLine& line);
  void halt();
  // Says so if an S since the last call was more than its tool can do; otherwise empty.
  std::string_view take_excess() { return std::exchange(excess_, {}); }

  // As Move::laser_power, for a move that burns.
  double laser_power() const { return armed_ ? laser_share_ : 0; }

 private:
  static constexpr std::size_t max_outputs =
      core::settings::max_switches + core::settings::max_heaters + 3;

  void set_s(const Command& command);
  void set_laser(double share);
  void drive_spindle(JobLine& line);
  void drive_switches(const Command& command, JobLine& line);
  void beep(const Command& command, JobLine& line);
  void set_heaters(const Command& command, JobLine& line);
  void set(std::size_t output, double value, JobLine& line);

  const Machine* machine_;
  std::array<double, max_outputs> values_{};
  double laser_share_ = 0;
  double rpm_ = 0;
  bool armed_ = true;
  bool turning_ = false;
  std::string_view excess_;
};

}  // namespace stepbench::harness::gcode
