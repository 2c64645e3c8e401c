// The stand-in controller on our core, in simulated time, with a link that a test can tamper with.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "harness/run/observation.hpp"
#include "harness/run/run.hpp"
#include "hil/board/controller.hpp"
#include "hil/board/core_arm.hpp"

namespace stepbench::test {

class RobotRig final : public harness::Target {
 public:
  RobotRig();

  // Streams a scenario with this text to it.
  harness::Report run(const std::string& toml);
  // Sends one line, and returns what has come back after `ms`.
  std::string exchange(const std::string& line, double ms = 1);

  // Each may change or empty what passes: one packet, or all that the controller says at once.
  std::function<void(std::string&)> on_request;
  std::function<void(std::string&)> on_replies;
  std::size_t bytes_per_read = SIZE_MAX;
  harness::Cycles reply_interval = 1;  // replies gather for so long

  std::vector<std::string> requests;  // as the sender wrote them
  std::vector<hil::rmi::Packet> requests_named(const std::string& name) const;
  // A letter for each motion: F for FINE, C for CNT.
  std::string terminations() const;
  // By the pins.
  harness::Steps steps() { return observation_.judge()->position_steps(); }
  // X's lowest speed over 4 ms, between two places on its way out.
  double slowest_mm_s(double from_mm, double to_mm) const;

  harness::Cycles now() const override { return board_->now(); }
  harness::Cycles send(std::string_view bytes) override;
  void run_until(harness::Cycles deadline, std::vector<harness::TimedByte>& received) override;
  void listen(harness::TargetListener& /*listener*/) override {}
  bool gives_edges() const override { return false; }
  void set_pin(std::uint8_t port, std::uint8_t bit, bool level) override {
    board_->set_pin(port, bit, level);
  }
  void block_interrupts(harness::Cycles length) override { board_->block_interrupts(length); }
  void reset() override { board_->reset(); }
  harness::CpuProfile profile() const override { return {}; }

  const harness::Machine& machine() const { return scenario_.machine; }

 private:
  harness::Scenario scenario_;
  harness::Observation observation_;
  std::unique_ptr<harness::Target> board_;
  hil::CoreArm arm_;
  hil::Controller controller_;
  std::string replies_;
  harness::Cycles next_reply_ = 0;
  std::vector<double> x_mm_;  // at each millisecond
};

}  // namespace stepbench::test
