// A stand-in for a FANUC controller: RMI's rules, over an arm. It knows nothing of sockets.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "hil/board/arm.hpp"
#include "hil/rmi/error_id.hpp"
#include "hil/rmi/packet.hpp"

namespace stepbench::hil {

class Controller {
 public:
  // Where the tool stands at the start, in every user frame.
  static constexpr rmi::Pose home{{1, 1, 1, 1, 0, 0, 0, 0, 0}, {500, 0, 300, 180, 0, 0, 0, 0, 0}};
  static constexpr double reach_mm = 1000;  // from there

  explicit Controller(Arm& arm) : arm_(arm) {}

  // Bytes from the data port.
  void receive(std::string_view bytes);
  // Call it whenever the arm's time has passed.
  void advance();
  // Bytes for the data port.
  std::string take_output();

  // The sender has said FRC_Disconnect.
  bool dismissed() const { return dismissed_; }
  // The sender has gone: the program is aborted, and the next sender starts afresh.
  void hang_up();

 private:
  enum class Program { running, paused, aborted };  // as ProgramStatus numbers them

  struct Instruction {
    std::int64_t id = 0;
    std::optional<double> wait_s;  // empty for a motion
    Point to{};
    double speed_mm_s = 0;
    double blend = 0;  // 0 is FINE
    enum Given { nothing, first_half, all } given = nothing;
    Point from{};
    std::uint64_t last_move = 0;    // of all given to the arm, once `given` is all
    harness::Cycles wait_ends = 0;  // likewise
  };

  void take(const rmi::Packet& packet);
  void take_command(const rmi::Packet& packet);
  rmi::Rmit do_command(const rmi::Packet& packet, rmi::Packet& reply);
  rmi::Rmit add_instruction(const rmi::Packet& packet);
  rmi::Rmit read_motion(const rmi::Packet& packet, Instruction& motion) const;
  void feed_arm();
  void give(Instruction& motion, Instruction::Given part);
  void retire_finished();
  void abort_program();
  void answer(rmi::Packet::Kind kind, const std::string& name, rmi::Rmit error,
              std::optional<std::int64_t> sequence_id = {});

  Arm& arm_;
  rmi::LineSplitter lines_;
  std::string output_;
  std::deque<Instruction> instructions_;
  Program program_ = Program::aborted;
  rmi::Pose pose_ = home;  // its position is the arm's
  Point last_point_{};     // where the last instruction ends
  double last_blend_ = 0;  // of the last move given to the arm
  std::uint64_t moves_given_ = 0;
  std::int64_t next_id_ = 1;
  bool in_hold_ = false;
  bool abort_pending_ = false;
  bool fault_told_ = false;
  bool dismissed_ = false;
};

}  // namespace stepbench::hil
