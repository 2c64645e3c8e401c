// Where the tool is, and the modes and settings that say where the next move takes it.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "harness/job/commands.hpp"
#include "harness/job/job.hpp"

namespace stepbench::harness::gcode {

// Cheap to copy, which is how a refused line is undone. Members throw Refusal.
class MotionState {
 public:
  // As at power-on, with machine 0,0,0 at `steps`.
  MotionState(const Machine& machine, const Steps& steps);

  // Carries out a command if it is about motion. `laser_power` is for the moves that burn.
  void run(const Command& command, double laser_power, std::vector<Action>& actions);
  void end_line() { machine_coordinates_ = false; }
  void home(std::array<bool, 3> axes, std::vector<Action>& actions);
  void stop_at(const Steps& steps);

  int motion_code() const { return motion_code_; }
  const Position& position() const { return position_; }
  const Steps& steps() const { return steps_; }
  const std::shared_ptr<const MotionSettings>& settings() const { return settings_; }

 private:
  void move(const Command& command, double laser_power, std::vector<Action>& actions);
  void travel(Move move, std::vector<Action>& actions);
  void retract(std::vector<Action>& actions);
  void recover(std::vector<Action>& actions);
  void feed_filament(double length_mm, double speed_mm_s, std::vector<Action>& actions);
  void lift(double height_mm, std::vector<Action>& actions);
  void set_rate(const Command& command, bool seek);
  void set_work_offset(const Command& command);
  void set_position(const Command& command);
  void change_settings(const Command& command);
  // Keeps `settings`, with their origin moved so that the tool's position is at steps_.
  void adopt(MotionSettings settings);
  std::optional<double> coordinate(const Command& command, std::size_t axis) const;

  const Machine* machine_;
  std::shared_ptr<const MotionSettings> settings_;
  Position position_{};
  Steps steps_;

  std::array<Position, 6> work_offsets_{};
  std::size_t work_offset_ = 0;
  Position shift_{};  // by G92
  double job_e_ = 0;  // what the job calls the extruder's place

  int motion_code_ = 0;
  int plane_ = 17;
  double unit_mm_ = 1;
  double feed_mm_s_;
  double seek_mm_s_;
  double speed_factor_ = 1;
  double flow_factor_ = 1;
  bool relative_ = false;
  bool relative_e_ = false;
  bool machine_coordinates_ = false;
  bool exact_stop_ = false;
  bool retracted_ = false;
  bool lifted_ = false;
};

}  // namespace stepbench::harness::gcode
