#include "hil/board/controller.hpp"

#include <algorithm>
#include <cmath>

namespace stepbench::hil {
namespace {

using rmi::Packet;
using rmi::Rmit;
using Kind = rmi::Packet::Kind;

constexpr std::int64_t user_tools = 10;
constexpr std::int64_t user_frames = 9;
constexpr double shortest_motion_s = 0.012;
constexpr double fastest_mm_s = 4000;

double distance(const Point& a, const Point& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

std::optional<double> speed_in_mm_s(const std::string& type, double speed, double length_mm) {
  if (type == "mmSec") return speed;
  if (type == "InchMin") return speed * 0.1 * 25.4 / 60;
  if (type == "Time") return length_mm / (speed * 0.1);
  if (type == "mSec") return length_mm / (speed * 0.001);
  return std::nullopt;
}

Rmit check_frames(std::int64_t tool, std::int64_t frame) {
  if (tool < 1 || tool > user_tools) return Rmit::bad_tool;
  return frame < 0 || frame > user_frames ? Rmit::bad_frame : Rmit::none;
}

}  // namespace

void Controller::receive(std::string_view bytes) {
  for (const char byte : bytes) {
    const auto line = lines_.add(byte);
    if (!line || dismissed_) continue;
    const auto packet = line->too_long ? std::nullopt : Packet::parse(line->text);
    if (packet) {
      take(*packet);
    } else {
      answer(Kind::command, "Unknown", Rmit::bad_text);
    }
  }
  advance();
}

void Controller::advance() {
  if (abort_pending_ && arm_.ready()) {
    abort_pending_ = false;
    answer(Kind::command, "FRC_Abort", Rmit::none);
  }
  if (arm_.faulted() && program_ != Program::aborted && !std::exchange(fault_told_, true)) {
    program_ = Program::paused;
    output_ += Packet(Kind::communication, "FRC_SystemFault")
                   .set("SequenceID", instructions_.empty() ? 0 : instructions_.front().id)
                   .text();
  }
  if (!arm_.ready()) return;
  retire_finished();
  if (program_ == Program::running) feed_arm();
}

std::string Controller::take_output() { return std::exchange(output_, {}); }

void Controller::hang_up() {
  abort_program();
  lines_ = {};
  output_.clear();
  abort_pending_ = false;
  dismissed_ = false;
}

void Controller::answer(Kind kind, const std::string& name, Rmit error,
                        std::optional<std::int64_t> sequence_id) {
  Packet reply(kind, name);
  reply.set("ErrorID", rmi::error_id(error));
  if (sequence_id) reply.set("SequenceID", *sequence_id);
  output_ += reply.text();
}

void Controller::take(const Packet& packet) {
  if (packet.kind() == Kind::command) return take_command(packet);
  if (packet.kind() == Kind::instruction) {
    const Rmit error = add_instruction(packet);
    if (error == Rmit::none) return;
    if (error != Rmit::not_running && error != Rmit::buffer_full) in_hold_ = true;
    return answer(Kind::instruction, error == Rmit::bad_instruction ? "Unknown" : packet.name(),
                  error, packet.integer("SequenceID").value_or(0));
  }
  if (packet.name() == "FRC_Connect") {
    return answer(Kind::communication, packet.name(), Rmit::already_connected);
  }
  if (packet.name() != "FRC_Disconnect") return answer(Kind::command, "Unknown", Rmit::bad_command);
  abort_program();
  dismissed_ = true;
  answer(Kind::communication, packet.name(), Rmit::none);
}

void Controller::take_command(const Packet& packet) {
  if (abort_pending_) return answer(Kind::command, packet.name(), Rmit::command_pending);
  if (packet.name() == "FRC_Abort" && program_ != Program::aborted) {
    abort_program();
    abort_pending_ = true;
    return;
  }
  Packet reply(Kind::command, packet.name());
  reply.set("ErrorID", 0);
  const Rmit error = do_command(packet, reply);
  if (error == Rmit::none) {
    output_ += reply.text();
  } else {
    answer(Kind::command, error == Rmit::bad_command ? "Unknown" : packet.name(), error);
  }
}

Rmit Controller::do_command(const Packet& packet, Packet& reply) {
  const std::string& name = packet.name();
  if (name == "FRC_GetStatus") {
    reply.set("ServoReady", arm_.faulted() ? 0 : 1)
        .set("TPMode", 0)
        .set("RMIMotionStatus", program_ == Program::aborted ? 0 : 1)
        .set("ProgramStatus", static_cast<std::int64_t>(program_))
        .set("SingleStepMode", 0)
        .set("NumberUTool", user_tools)
        .set("NextSequenceID", next_id_)
        .set("NumberUFrame", user_frames)
        .set("Override", 100);
  } else if (name == "FRC_ReadCartesianPosition") {
    const Point offset = arm_.position();
    for (std::size_t i = 0; i < offset.size(); ++i)
      pose_.position[i] = home.position[i] + offset[i];
    const auto time_ms = static_cast<std::int64_t>(arm_.now() / harness::cycles_per_ms % INT32_MAX);
    reply.set("TimeTag", time_ms).set_pose(pose_).set("Group", 1);
  } else if (name == "FRC_SetUFrameUTool") {
    const std::int64_t tool = packet.integer("UToolNumber").value_or(-1);
    const std::int64_t frame = packet.integer("UFrameNumber").value_or(-1);
    if (const Rmit error = check_frames(tool, frame); error != Rmit::none) return error;
    pose_.configuration[rmi::Pose::tool] = tool;
    pose_.configuration[rmi::Pose::frame] = frame;
  } else if (name == "FRC_Initialize") {
    if (program_ != Program::aborted || arm_.faulted()) return Rmit::bad_state;
    if (packet.integer("GroupMask").value_or(1) != 1) return Rmit::bad_group_mask;
    program_ = Program::running;
    next_id_ = 1;
    last_point_ = arm_.position();
    reply.set("GroupMask", 1);
  } else if (name == "FRC_Reset") {
    in_hold_ = false;
    if (arm_.faulted()) abort_program();
  } else if (name == "FRC_Pause" || name == "FRC_Continue") {
    const bool pause = name == "FRC_Pause";
    if (program_ == Program::aborted) return Rmit::not_running;
    if (!pause && program_ != Program::paused) return Rmit::not_paused;
    if (arm_.faulted()) return Rmit::bad_state;
    program_ = pause ? Program::paused : Program::running;
    arm_.hold(pause);
  } else {
    return name == "FRC_Abort" ? Rmit::not_running : Rmit::bad_command;
  }
  return Rmit::none;
}

Rmit Controller::add_instruction(const Packet& packet) {
  constexpr double longest_wait_s = 1e6;
  if (program_ == Program::aborted) return Rmit::not_running;
  if (in_hold_) return Rmit::in_hold;
  if (instructions_.size() == rmi::max_instructions) return Rmit::buffer_full;
  if (packet.integer("SequenceID") != next_id_) return Rmit::bad_sequence_id;
  Instruction instruction{.id = next_id_, .to = last_point_, .from = last_point_};
  if (packet.name() == "FRC_WaitTime") {
    instruction.wait_s = packet.number("Time");
    if (!(instruction.wait_s >= 0 && instruction.wait_s <= longest_wait_s)) return Rmit::bad_value;
  } else if (packet.name() != "FRC_LinearMotion") {
    return Rmit::bad_instruction;
  } else if (const Rmit error = read_motion(packet, instruction); error != Rmit::none) {
    return error;
  }
  instructions_.push_back(instruction);
  last_point_ = instruction.to;
  next_id_ = rmi::next_sequence_id(next_id_);
  return Rmit::none;
}

Rmit Controller::read_motion(const Packet& packet, Instruction& motion) const {
  const std::optional<rmi::Pose> pose = packet.pose();
  if (!pose) return Rmit::bad_position;
  const Rmit frames =
      check_frames(pose->configuration[rmi::Pose::tool], pose->configuration[rmi::Pose::frame]);
  if (frames != Rmit::none) return frames;
  for (std::size_t i = 0; i < motion.to.size(); ++i) {
    motion.to[i] = pose->position[i] - home.position[i];
  }
  if (distance(motion.to, {}) > reach_mm) return Rmit::out_of_reach;

  const double length_mm = distance(motion.to, motion.from);
  const std::int64_t speed = packet.integer("Speed").value_or(0);
  const auto speed_mm_s =
      speed_in_mm_s(packet.string("SpeedType").value_or(""), static_cast<double>(speed), length_mm);
  if (!speed_mm_s) return Rmit::bad_speed_type;
  if (speed < 1 || speed > INT16_MAX || *speed_mm_s > fastest_mm_s) return Rmit::bad_speed;
  motion.speed_mm_s = std::min(*speed_mm_s, length_mm / shortest_motion_s);

  const std::optional<std::string> termination = packet.string("TermType");
  if (termination == "FINE") return Rmit::none;
  if (termination != "CNT") return Rmit::bad_term_type;
  const std::int64_t percent = packet.integer("TermValue").value_or(0);
  motion.blend = static_cast<double>(percent) / 100;
  return percent < 1 || percent > 100 ? Rmit::bad_term_value : Rmit::none;
}

// A CNT motion with nothing behind it does not start. But the motion ahead must have something to
// blend into, so one that is under way gets the first half of it.
void Controller::feed_arm() {
  for (std::size_t i = 0; i < instructions_.size(); ++i) {
    Instruction& instruction = instructions_[i];
    const bool is_last = i + 1 == instructions_.size();
    if (instruction.wait_s) {
      if (i == 0 && std::exchange(instruction.given, Instruction::all) != Instruction::all) {
        instruction.wait_ends = arm_.now() + harness::from_seconds(*instruction.wait_s);
      }
    } else if (instruction.blend == 0 || !is_last) {
      give(instruction, Instruction::all);
    } else if (i > 0) {
      give(instruction, Instruction::first_half);
    }
    if (instruction.blend == 0) return;
  }
}

void Controller::give(Instruction& motion, Instruction::Given part) {
  if (motion.given >= part) return;
  Point to = motion.to;
  for (std::size_t i = 0; part == Instruction::first_half && i < to.size(); ++i) {
    to[i] = (motion.from[i] + motion.to[i]) / 2;
  }
  if (motion.speed_mm_s > 0) {
    arm_.move(to, motion.speed_mm_s, motion.given == Instruction::nothing ? last_blend_ : 1);
    ++moves_given_;
  }
  last_blend_ = motion.blend;
  motion.given = part;
  motion.last_move = moves_given_;
}

void Controller::retire_finished() {
  while (!instructions_.empty()) {
    const Instruction& first = instructions_.front();
    if (first.given != Instruction::all || arm_.now() < first.wait_ends ||
        moves_given_ - arm_.unfinished() < first.last_move) {
      return;
    }
    answer(Kind::instruction, first.wait_s ? "FRC_WaitTime" : "FRC_LinearMotion", Rmit::none,
           first.id);
    instructions_.pop_front();
  }
}

void Controller::abort_program() {
  if (program_ == Program::paused || arm_.unfinished() > 0 || arm_.faulted()) arm_.abort();
  instructions_.clear();
  program_ = Program::aborted;
  in_hold_ = false;
  fault_told_ = false;
}

}  // namespace stepbench::hil
