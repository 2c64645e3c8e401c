// Look-ahead: queues each segment as a block, and lets those before it end faster.
//
// A block is queued to end at rest, so whatever the queue holds can always be stopped in time. Once
// it is there, the block before it may end as fast as the corner allows and as this one can brake
// from; and so on backwards, until an exit speed no longer changes. Exit speeds only rise, the
// newest first, so the step interrupt finds a safe plan whenever it looks. There is no forward
// pass: the ramp starts each block at the speed that the last one really reached.
#pragma once

#include <array>
#include <cstddef>

#include "core/link/records.hpp"
#include "core/link/settings_block.hpp"
#include "core/motion/segment.hpp"
#include "core/motion/stepper.hpp"
#include "core/queue/conveyor.hpp"

namespace stepbench::core::motion {

class Planner {
 public:
  Planner(const settings::Motion& settings, queue::ActionQueue& queue, queue::Conveyor& conveyor,
          Stepper& stepper)
      : settings_(settings), queue_(queue), conveyor_(conveyor), stepper_(stepper) {}

  void add_tool(const Tool& tool) { tools_[tool_count_++] = &tool; }

  // False if the queue has no room for it yet. It must have a step.
  bool push(const Segment& segment);

 private:
  static constexpr std::size_t max_tools = 4;

  bool push_block(const Segment& segment);
  records::Block block_of(const Segment& segment) const;
  float corner_speed_squared(const Segment& segment) const;
  void look_back(records::Block block);

  const settings::Motion& settings_;
  queue::ActionQueue& queue_;
  queue::Conveyor& conveyor_;
  Stepper& stepper_;
  std::array<const Tool*, max_tools> tools_{};
  std::size_t tool_count_ = 0;

  // Of the block queued last.
  queue::Offset last_ = 0;
  std::array<float, linear_axes> last_direction_{};
  float last_nominal_squared_ = 0;  // 0 if it ends at rest
};

}  // namespace stepbench::core::motion
