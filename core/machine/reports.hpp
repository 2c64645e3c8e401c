// What the machine says of itself: `?`, M114 and M115, in Smoothieware's formats.
#pragma once

#include "core/gcode/coordinates.hpp"
#include "core/gcode/handler.hpp"
#include "core/gcode/moves.hpp"
#include "core/link/settings_block.hpp"
#include "core/link/text.hpp"
#include "core/motion/toolpath.hpp"
#include "core/motion/tracker.hpp"

namespace stepbench::core::machine {

class Reports final : public gcode::Handler {
 public:
  Reports(const settings::Block& settings, const motion::Toolpath& toolpath,
          const motion::Tracker& tracker, const gcode::Coordinates& coordinates,
          const gcode::Moves& moves)
      : settings_(settings),
        toolpath_(toolpath),
        tracker_(tracker),
        coordinates_(coordinates),
        moves_(moves) {}

  gcode::Outcome handle(const gcode::Command& command, gcode::Reply& reply) override;
  link::Text status() const;

 private:
  void write_position(unsigned kind, link::Text& text) const;
  void write_list(const motion::Position& position, link::Text& text) const;
  bool has(std::size_t motor) const { return settings_.motors[motor].steps_per_mm > 0; }

  const settings::Block& settings_;
  const motion::Toolpath& toolpath_;
  const motion::Tracker& tracker_;
  const gcode::Coordinates& coordinates_;
  const gcode::Moves& moves_;
};

}  // namespace stepbench::core::machine
