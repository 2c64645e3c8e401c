// A job's lines as the instructions of a robot's program, from when they are read until they end.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <set>
#include <string>

#include "harness/streamer/device.hpp"
#include "hil/rmi/packet.hpp"

namespace stepbench::hil::rmi {

struct Instruction {
  std::optional<double> wait_s;  // empty for a motion
  harness::Position to{};        // in the job's machine coordinates
  double speed_mm_s = 0;
  bool fine = false;  // it ends at rest, whatever follows
  std::uint32_t line = 0;
  std::int64_t id = 0;  // once it has been sent
  // The commands that are complete when this is, and the last one's ticket.
  std::uint64_t commands = 0;
  std::uint64_t ticket = 0;
};

class Program {
 public:
  // At most `window` instructions are at the controller. `blend` is 0 for FINE, or CNT's value.
  Program(std::uint32_t window, std::uint32_t blend, double seek_mm_s);

  // False if the command is complete already: it has no motion, and nothing is ahead of it.
  bool add(const harness::Command& command);
  // No motion follows for now, so the one that was held back ends at rest.
  void come_to_rest();
  // The next packet to send, if there is room. A CNT motion does not finish until the controller
  // has the next, so the last motion is held back until it is known how it ends.
  // `origin` is the robot's pose at the job's 0, 0, 0.
  std::optional<Packet> next_packet(const Pose& origin);
  // Takes away the oldest that was sent.
  Instruction retire();
  // Drops all, and numbers the next instruction 1.
  void clear();

  const std::deque<Instruction>& sent() const { return sent_; }
  std::size_t unsent() const { return unsent_.size(); }
  std::optional<std::uint32_t> line_of(std::optional<std::int64_t> id) const;
  // Those of the last motion; null before the first.
  const harness::MotionSettings* settings() const { return settings_.get(); }
  const std::set<std::string>& warnings() const { return warnings_; }

 private:
  void add_action(const harness::Action& action, std::uint32_t line);
  void add_move(const harness::Move& move, std::uint32_t line);

  std::uint32_t window_;
  std::uint32_t blend_;
  double seek_mm_s_;
  std::deque<Instruction> unsent_;
  std::deque<Instruction> sent_;
  std::int64_t next_id_ = 1;
  std::shared_ptr<const harness::MotionSettings> settings_;
  std::set<std::string> warnings_;
};

}  // namespace stepbench::hil::rmi
