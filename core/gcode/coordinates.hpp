// Between the job's numbers and the machine's: units, relative modes, offsets and flow.
#pragma once

#include <array>
#include <cstddef>

#include "core/gcode/handler.hpp"
#include "core/motion/axes.hpp"
#include "core/motion/toolpath.hpp"

namespace stepbench::core::gcode {

// G10 L2 and L20, G20, G21, G53 to G59, G90 to G92, M82, M83 and M221.
class Coordinates final : public Handler {
 public:
  explicit Coordinates(const motion::Toolpath& toolpath) : toolpath_(toolpath) {}

  Outcome handle(const Command& command, Reply& reply) override;

  double unit_mm() const { return unit_mm_; }
  // Where a move ends, in the machine's coordinates. The job's E goes there too.
  motion::Position take_target(const Command& command);
  // What the job would call that place.
  motion::Position as_written(const motion::Position& machine) const;
  // The machine has lost this much of the E that was queued.
  void lose_filament(double length_mm);

 private:
  // Of X, Y, Z and A. E has none.
  using Offset = motion::Position;

  Outcome set_mode(const Command& command);
  Outcome set_work_offset(const Command& command, Reply& reply);
  void set_position(const Command& command);
  double length_of(const Command& command, std::size_t axis) const;

  const motion::Toolpath& toolpath_;
  std::array<Offset, 6> work_offsets_{};
  std::size_t selected_ = 0;
  Offset shift_{};
  double job_e_mm_ = 0;
  double flow_ = 1;
  double unit_mm_ = 1;
  bool relative_ = false;
  bool relative_e_ = false;
};

}  // namespace stepbench::core::gcode
