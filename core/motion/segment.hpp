// A straight piece of the path, with what the machine's limits leave of its speed.
#pragma once

#include <array>
#include <cstdint>

#include "core/link/settings_block.hpp"
#include "core/motion/axes.hpp"
#include "core/queue/conveyor.hpp"

namespace stepbench::core::motion {

using Distances = std::array<float, motor_count>;

struct Segment {
  Steps steps{};
  std::array<float, linear_axes> direction{};  // a unit vector; 0 for a solo move
  float length_mm = 0;
  float speed_mm_s = 0;
  float acceleration_mm_s2 = 0;
  bool solo = false;  // of E and A alone
  bool rapid = false;
  bool from_rest = false;
  bool to_rest = false;

  // Of the motor that makes the most.
  std::uint32_t most_steps() const;

  // Sets the length and the direction from how far the tool goes.
  void measure(const Distances& tool_mm);
  // Sets the speed and the acceleration from how far each motor goes. Returns the motors that would
  // have had to step faster than `max_rate_hz`.
  Motors limit(const settings::Block& settings, const Distances& motor_mm, float feed_mm_s,
               float max_rate_hz);
};

// A module that takes part in moves.
class Tool {
 public:
  // The record that runs alongside the segment's block, if any.
  virtual queue::Packet follow(const Segment& segment) const = 0;
  // A record that does all of the segment, in place of a block, if there is one.
  virtual queue::Packet lead(const Segment& /*segment*/) const { return {}; }

 protected:
  ~Tool() = default;
};

// The most steps of E that one follow record holds.
inline constexpr std::uint32_t max_follow_steps = 32767;

}  // namespace stepbench::core::motion
