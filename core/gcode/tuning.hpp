// The codes that change the motion's settings for later moves, until a reset.
#pragma once

#include "core/gcode/handler.hpp"
#include "core/link/settings_block.hpp"
#include "core/motion/toolpath.hpp"

namespace stepbench::core::gcode {

// M92, M203, M203.1, M204 and M205.
class Tuning final : public Handler {
 public:
  Tuning(settings::Block& settings, motion::Toolpath& toolpath)
      : settings_(settings), toolpath_(toolpath) {}

  Outcome handle(const Command& command, Reply& reply) override;

 private:
  // Each is false at a value that is out of range.
  bool set_steps_per_mm(const Command& command);
  bool set_speeds(const Command& command);
  bool set_accelerations(const Command& command);
  bool set_corners(const Command& command);

  settings::Block& settings_;
  motion::Toolpath& toolpath_;
};

}  // namespace stepbench::core::gcode
