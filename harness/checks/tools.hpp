// All outputs but the motors: reads their pins, gives each to its watch, and judges
// `output_after_halt`.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "harness/checks/laser_watch.hpp"
#include "harness/checks/motor_inputs.hpp"
#include "harness/checks/output_watch.hpp"

namespace stepbench::harness::checks {

class Tools {
 public:
  Tools(const Machine& machine, const ToolContext& context);

  std::uint32_t pins_of(std::size_t port) const { return pins_[port]; }
  void read(const Ports& ports, Cycles time);
  void on_pwm(const PwmChange& change);

  // Orders are judged from here on, and not while the firmware boots or is halted.
  void start(Cycles time);
  // With no job, each change of a pin's level or duty is counted, and none is judged.
  void count_only() { only_counting_ = true; }
  void expect(std::size_t output, const Order& order);
  void on_accepted(std::uint64_t ticket, Cycles time);

  void on_enter(const Segment& segment, Cycles time);
  void on_stride(const Segment& segment, Cycles time, std::int64_t done) {
    if (laser_ && judging_) laser_->on_stride(segment, time, done);
  }
  void on_leave(const Segment& segment, Cycles time);

  void halt(Moment moment);
  // Judges what is left of the orders, or of a halt.
  void finish(Cycles time);
  std::vector<OutputJudgement> judgements() const;

 private:
  struct Tool {
    const Output& output;
    Tally tally;
    std::unique_ptr<OutputWatch> watch;  // not for the laser or a heater
    double drive = 0;                    // of its pin
    bool switched = false;               // its on_pin is on
    double level = 0;                    // both together
    Cycles off_since = 0;                // `never` while either is on
  };

  void update(std::size_t index, Cycles time);
  void check_halt(const Tool& tool, Moment halt, Cycles time);

  ToolContext context_;
  std::deque<Tool> tools_;
  std::vector<OutputWatch*> watches_;
  std::optional<LaserWatch> laser_;
  std::array<std::uint32_t, port_count> pins_{};
  bool judging_ = false;
  bool only_counting_ = false;
  bool has_halted_ = false;
  std::optional<Moment> halt_;
};

}  // namespace stepbench::harness::checks
