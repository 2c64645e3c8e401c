#include "hil/rmi/program.hpp"

#include <algorithm>
#include <cmath>

namespace stepbench::hil::rmi {
namespace {

// Speed is a whole number. It is rounded down, and slow feeds go in the finer of the two units.
void set_speed(Packet& packet, double speed_mm_s) {
  constexpr double tenth_inch_a_minute_mm_s = 2.54 / 60;
  constexpr double slack = 1e-6;
  const bool fits_mm_s = std::floor(speed_mm_s + slack) >= 0.98 * speed_mm_s;
  const double units = fits_mm_s ? speed_mm_s : speed_mm_s / tenth_inch_a_minute_mm_s;
  packet.set("SpeedType", fits_mm_s ? "mmSec" : "InchMin")
      .set("Speed", static_cast<std::int64_t>(std::clamp<double>(units + slack, 1, INT16_MAX)));
}

}  // namespace

Program::Program(std::uint32_t window, std::uint32_t blend, double seek_mm_s)
    : window_(window), blend_(blend), seek_mm_s_(seek_mm_s) {}

bool Program::add(const harness::Command& command) {
  for (const harness::Action& action : command.line.actions)
    add_action(action, command.line.number);
  if (unsent_.empty() && sent_.empty()) return false;
  Instruction& last = unsent_.empty() ? sent_.back() : unsent_.back();
  ++last.commands;
  last.ticket = command.ticket;
  return true;
}

void Program::add_action(const harness::Action& action, std::uint32_t line) {
  if (const auto* move = std::get_if<harness::Move>(&action)) return add_move(*move, line);
  if (std::holds_alternative<harness::OutputChange>(action) ||
      std::holds_alternative<harness::SetHeater>(action)) {
    warnings_.emplace("the job's tools, switches and heaters were not sent to the robot");
    return;
  }
  come_to_rest();
  if (const auto* dwell = std::get_if<harness::Dwell>(&action)) {
    unsent_.push_back({.wait_s = dwell->seconds, .fine = true, .line = line});
  } else if (const auto* homing = std::get_if<harness::Homing>(&action)) {
    warnings_.emplace("a robot does not home, so it went straight to the home position");
    unsent_.push_back(
        {.to = homing->position, .speed_mm_s = seek_mm_s_, .fine = true, .line = line});
    settings_ = homing->settings;
  }
}

void Program::add_move(const harness::Move& move, std::uint32_t line) {
  if (move.start[harness::motor_e] != move.end[harness::motor_e] ||
      move.start[harness::motor_a] != move.end[harness::motor_a] || move.laser_power > 0) {
    warnings_.emplace("only X, Y and Z were sent to the robot, without E, A or the laser's power");
  }
  if (move.solo) return come_to_rest();
  settings_ = move.settings;
  const std::uint32_t chords = move.arc ? move.pieces : 1;
  for (std::uint32_t chord = 1; chord <= chords; ++chord) {
    unsent_.push_back({.to = chord == chords ? move.end : move.point_at(1.0 * chord / chords),
                       .speed_mm_s = move.feed_mm_s,
                       .fine = blend_ == 0 || window_ == 1,
                       .line = line});
  }
  if (move.exact_stop) come_to_rest();
}

void Program::come_to_rest() {
  if (!unsent_.empty()) unsent_.back().fine = true;
}

std::optional<Packet> Program::next_packet(const Pose& origin) {
  if (unsent_.empty() || sent_.size() >= window_) return std::nullopt;
  if (unsent_.size() == 1 && !unsent_.front().fine) return std::nullopt;
  Instruction& next = sent_.emplace_back(unsent_.front());
  unsent_.pop_front();
  next.id = std::exchange(next_id_, next_sequence_id(next_id_));

  Packet packet(Packet::Kind::instruction, next.wait_s ? "FRC_WaitTime" : "FRC_LinearMotion");
  packet.set("SequenceID", next.id);
  if (next.wait_s) return packet.set("Time", next.wait_s.value_or(0));
  Pose pose = origin;
  for (const std::size_t axis : {Pose::x, Pose::y, Pose::z}) pose.position[axis] += next.to[axis];
  packet.set_pose(pose);
  set_speed(packet, next.speed_mm_s);
  return packet.set("TermType", next.fine ? "FINE" : "CNT")
      .set("TermValue", std::int64_t{next.fine ? 1 : blend_});
}

Instruction Program::retire() {
  const Instruction oldest = sent_.front();
  sent_.pop_front();
  return oldest;
}

void Program::clear() {
  unsent_.clear();
  sent_.clear();
  next_id_ = 1;
}

std::optional<std::uint32_t> Program::line_of(std::optional<std::int64_t> id) const {
  for (const Instruction& instruction : sent_) {
    if (instruction.id == id && instruction.line > 0) return instruction.line;
  }
  return std::nullopt;
}

}  // namespace stepbench::hil::rmi
