// Cuts each move into segments for the planner, and knows where the queued motion ends.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "core/link/settings_block.hpp"
#include "core/motion/arc.hpp"
#include "core/motion/geometry.hpp"
#include "core/motion/motor_pins.hpp"
#include "core/motion/planner.hpp"
#include "core/motion/segment.hpp"
#include "core/motion/stepper.hpp"

namespace stepbench::core::motion {

struct Move {
  Position end{};
  float feed_mm_s = 0;
  bool rapid = false;
  std::optional<Arc> arc;
};

class Toolpath {
 public:
  enum class Progress { done, more, no_room, out_of_reach };

  Toolpath(settings::Block& settings, Planner& planner, Stepper& stepper, MotorPins& pins);

  void add_tool(const Tool& tool) { planner_.add_tool(tool); }
  void set_exact_stop(bool on) { exact_stop_ = on; }

  // Call advance() until it is done; each call queues a few segments at most.
  void begin(const Move& move);
  Progress advance();

  // Where the last move ends.
  const Position& position() const { return position_; }
  const Geometry& geometry() const { return geometry_; }

  // For homing, with an empty queue: moves the motors from rest to rest, and not the position.
  void jog(const Distances& motor_mm, float length_mm, float speed_mm_s);
  // At rest: the tool is at `position`, and these motors count their steps from there.
  void redefine(const Position& position, Motors motors);
  // At rest, after a halt: the tool is where the motors have taken it.
  void follow_motors();
  // The position stays. False, and no change, if its steps could no longer be counted.
  bool set_steps_per_mm(std::size_t motor, double steps_per_mm);

  // The motors whose step rate has held a move back since the last call.
  Motors take_rate_limited() { return std::exchange(rate_limited_, 0); }

 private:
  double count_pieces(const Travel& end) const;
  Position next_point();
  bool prepare(const Position& point);

  settings::Block& settings_;
  Planner& planner_;
  Stepper& stepper_;
  MotorPins& pins_;
  Geometry geometry_;
  bool exact_stop_ = false;
  bool stop_ahead_ = false;  // the next segment starts at rest
  Motors rate_limited_ = 0;

  // At the end of the last segment that had a step. Those that had none count toward the next.
  Position stepped_position_{};
  Travel stepped_travel_{};
  Steps steps_{};

  Position start_{};
  Position position_{};
  Move move_;
  bool solo_ = false;
  bool in_reach_ = true;
  std::uint32_t pieces_ = 0;
  std::uint32_t piece_ = 0;
  std::optional<Segment> ready_;  // and waiting for room
};

}  // namespace stepbench::core::motion
