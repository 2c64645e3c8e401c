// STEP, DIR and ENABLE of all motors.
#pragma once

#include <array>
#include <cstdint>

#include "core/link/settings_block.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/motion/axes.hpp"

namespace stepbench::core::motion {

class MotorPins {
 public:
  // The motors start disabled.
  explicit MotorPins(const settings::Block& settings);

  void begin_pulse(Motors motors) const { write_steps(motors, shared_begin_, true); }
  void end_pulse(Motors motors) const { write_steps(motors, shared_end_, false); }

  Motors negative() const { return negative_; }
  void set_negative(Motors negative);

  void enable(Motors motors, bool on);

 private:
  void write_steps(Motors motors, std::uint32_t shared, bool on) const {
    if (shared != 0) [[likely]] {
      seam::write(shared, step_bits_[motors]);
    } else {
      write_steps_singly(motors, on);
    }
  }
  void write_steps_singly(Motors motors, bool on) const;

  // Where all STEP pins have one port and one polarity, as on a Smoothieboard, one write to one of
  // these registers makes the edges of any set of motors. Otherwise they are 0.
  std::uint32_t shared_begin_ = 0;
  std::uint32_t shared_end_ = 0;
  std::array<std::uint32_t, all_motors + 1> step_bits_{};
  const std::array<settings::Motor, motor_count>& motors_;
  Motors negative_ = 0;
  Motors enabled_ = 0;
};

}  // namespace stepbench::core::motion
