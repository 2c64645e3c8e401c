// Our core as the stand-in controller's arm, so that its planner decides how smooth a path is.
#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "harness/scenario/scenario.hpp"
#include "harness/streamer/streamer.hpp"
#include "hil/board/arm.hpp"

namespace stepbench::hil {

class CoreArm final : public Arm, private harness::Producer, private harness::StreamObserver {
 public:
  // `board` runs our core, with the scenario's machine, and outlives the arm. `steps` counts its
  // pins.
  CoreArm(harness::Channel& board, const harness::Scenario& scenario,
          std::function<harness::Steps()> steps);

  // Returns early when anything has happened.
  void run_until(harness::Cycles deadline);

  void move(const Point& to, double speed_mm_s, double blend) override;
  void abort() override;
  void hold(bool held) override { streamer_.hold(held); }

  harness::Cycles now() const override { return device_->now(); }
  std::uint64_t unfinished() const override { return given_ - finished_; }
  bool ready() const override;
  bool faulted() const override { return !aborting_ && (out_of_reach_ || streamer_.error()); }
  Point position() const override;

 private:
  Supply next(harness::Command& command) override;
  void on_completed(harness::Cycles time, std::uint64_t ticket) override;
  void add_line(const std::string& text, std::uint64_t ticket);

  harness::Scenario scenario_;
  std::function<harness::Steps()> steps_;
  harness::Interpreter interpreter_;
  std::unique_ptr<harness::Device> device_;
  harness::Streamer streamer_;
  std::deque<harness::Command> lines_;  // a ticket is the count of moves done when its line is
  std::uint64_t given_ = 0;
  std::uint64_t finished_ = 0;
  double blend_ = 1;
  bool aborting_ = false;
  bool out_of_reach_ = false;
};

}  // namespace stepbench::hil
