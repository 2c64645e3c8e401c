// The codes that move the tool, and the modes that belong to them.
#pragma once

#include "core/gcode/coordinates.hpp"
#include "core/gcode/handler.hpp"
#include "core/link/settings_block.hpp"
#include "core/motion/toolpath.hpp"
#include "core/queue/conveyor.hpp"

namespace stepbench::core::gcode {

// Queues what it can of the toolpath's move.
Outcome queue_move(motion::Toolpath& toolpath, Reply& reply);

// The axes that the command homes, as bits. None if it is no homing command.
motion::Motors homed_axes(const Command& command, const settings::Block& settings);
// The motors that count from zero once those axes are homed.
motion::Motors homed_motors(motion::Motors axes, const settings::Block& settings);
settings::Pin homing_switch(std::size_t axis, const settings::Block& settings);

// G0 to G3, G17 to G19, G28, G61, G64, G94, F, M2, M30, M220 and M400.
class Moves final : public Handler {
 public:
  Moves(const settings::Block& settings, motion::Toolpath& toolpath, queue::Conveyor& conveyor,
        Coordinates& coordinates);

  Outcome handle(const Command& command, Reply& reply) override;
  Outcome resume(Reply& reply) override { return queue_move(toolpath_, reply); }

  float feed_mm_s() const { return feed_mm_s_; }
  float speed_factor() const { return speed_factor_; }

 private:
  Outcome set_mode(const Command& command);
  bool set_rate(const Command& command, float& rate_mm_s) const;
  Outcome move(const Command& command, Reply& reply);
  std::optional<motion::Arc> arc_of(const Command& command, const motion::Position& end) const;
  Outcome park(Reply& reply);
  Outcome zero(motion::Motors axes);

  const settings::Block& settings_;
  motion::Toolpath& toolpath_;
  queue::Conveyor& conveyor_;
  Coordinates& coordinates_;
  float feed_mm_s_;
  float seek_mm_s_;
  float speed_factor_ = 1;
  motion::Plane plane_{motion::axis_x, motion::axis_y};
};

}  // namespace stepbench::core::gcode
