#include "core/motion/planner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/trace.hpp"
#include "core/motion/ramp.hpp"

namespace stepbench::core::motion {
namespace {

// Floats that are not negative are ordered as their bits are. With no FPU, comparing those takes
// one cycle instead of fifty.
std::uint32_t rank_of(float square) { return std::bit_cast<std::uint32_t>(square); }

}  // namespace

bool Planner::push(const Segment& segment) {
  if (segment.from_rest && segment.to_rest) {
    for (const Tool* tool : std::span(tools_).first(tool_count_)) {
      const queue::Packet lead = tool->lead(segment);
      if (lead.empty()) continue;
      last_nominal_squared_ = 0;
      return conveyor_.push(lead, probe::Role::lead);
    }
  }
  return push_block(segment);
}

bool Planner::push_block(const Segment& segment) {
  std::array<queue::Packet, max_tools> followers;
  std::uint8_t count = 0;
  std::uint32_t bytes = queue::header_bytes + records::Block::size;
  for (const Tool* tool : std::span(tools_).first(tool_count_)) {
    followers[count] = tool->follow(segment);
    bytes += followers[count].bytes();
    if (!followers[count].empty()) ++count;
  }
  if (!conveyor_.has_room(bytes)) return false;

  records::Block block = block_of(segment);
  block.followers = count;
  const auto data = std::bit_cast<std::array<std::uint8_t, records::Block::size>>(block);
  last_ = conveyor_.stage(probe::owner::stepper, data, probe::Role::lead);
  for (const queue::Packet& follower : std::span(followers).first(count)) {
    conveyor_.stage(follower.owner(), follower.data(), probe::Role::attached);
  }
  conveyor_.commit();
  last_direction_ = segment.direction;
  last_nominal_squared_ = segment.to_rest ? 0 : block.nominal_mm2_s2;
  look_back(block);
  return true;
}

records::Block Planner::block_of(const Segment& segment) const {
  // Keeps the rounding of the sum below what the steps can really brake.
  constexpr float a_little_less = 1 - 1e-6F;
  const auto steps = static_cast<float>(segment.most_steps());
  const Profile profile =
      make_profile(segment.speed_mm_s, segment.acceleration_mm_s2, segment.length_mm / steps);
  records::Block block{.gain_mm2_s2 = profile.step_gain * steps * a_little_less,
                       .nominal_mm2_s2 = profile.nominal_squared,
                       .step_gain_mm2_s2 = profile.step_gain,
                       .step_mm_hz = profile.step_length_hz,
                       .previous = last_};
  const float both = std::min(last_nominal_squared_, profile.nominal_squared);
  if (!segment.from_rest && both > 0) {
    block.max_entry_mm2_s2 = std::min(both, corner_speed_squared(segment));
  }
  for (std::size_t slot = 0; slot < records::Block::motors.size(); ++slot) {
    const std::size_t motor = records::Block::motors[slot];
    block.set_steps(slot, magnitude(segment.steps[motor]));
    if (segment.steps[motor] < 0) block.negative |= 1U << motor;
  }
  return block;
}

// Junction deviation: the speed on the circle that touches both segments and misses the corner by
// that much. With s the sine of half the corner's inner angle it is sqrt(a x deviation x s/(1-s)).
// 1 - s comes from the difference of the directions, which keeps its precision when they are close.
float Planner::corner_speed_squared(const Segment& segment) const {
  float apart = 0;
  for (std::size_t axis = 0; axis < linear_axes; ++axis) {
    const float difference = segment.direction[axis] - last_direction_[axis];
    apart += difference * difference;
  }
  const float cosine_squared = apart / 4;
  if (cosine_squared < 1e-12F) return last_nominal_squared_;

  const bool z_alone = segment.direction[axis_x] == 0 && segment.direction[axis_y] == 0;
  const float deviation = z_alone && settings_.z_junction_deviation_mm >= 0
                              ? settings_.z_junction_deviation_mm
                              : settings_.junction_deviation_mm;
  const float sine = std::sqrt(std::max(0.0F, 1 - cosine_squared));
  const float least = settings_.minimum_planner_speed_mm_s;
  return std::max(least * least,
                  segment.acceleration_mm_s2 * deviation * sine * (1 + sine) / cosine_squared);
}

void Planner::look_back(records::Block block) {
  std::uint32_t visited = 1;
  for (;; ++visited) {
    const float entry = std::ranges::min(block.max_entry_mm2_s2,
                                         block.exit_mm2_s2 + block.gain_mm2_s2, {}, rank_of);
    // Only this loop writes to the ring, so a block that finishes meanwhile is still whole.
    if (rank_of(entry) == 0 || conveyor_.leads() <= visited) break;
    const queue::Offset at = block.previous;
    block = queue_.load<records::Block>(at);
    if (rank_of(entry) <= rank_of(block.exit_mm2_s2)) break;
    block.exit_mm2_s2 = entry;
    const seam::CriticalSection masked;
    queue_.store(at + offsetof(records::Block, exit_mm2_s2), entry);
    if (conveyor_.is_running(at)) stepper_.raise_exit(entry);
  }
  trace::write(probe::Channel::move_planned, visited);
}

}  // namespace stepbench::core::motion
