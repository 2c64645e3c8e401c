// Judges `output_order` for a spindle, a switch or the beeper.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "harness/checks/findings.hpp"
#include "harness/checks/follower.hpp"
#include "harness/checks/judge.hpp"

namespace stepbench::harness::checks {

// What the watches of all tools share.
struct ToolContext {
  const Limits& limits;
  Findings& findings;
  Follower& follower;
  JudgeObserver* observer;
};

// One output's figures for the report.
class Tally {
 public:
  Tally(const ToolContext& context, std::size_t output) : context_(context), output_(output) {}

  void count_change() { ++changes_; }
  void add_skew(Cycles due, Cycles time, std::uint32_t line);
  OutputJudgement judgement(const std::string& name) const {
    return {name, changes_, max_skew_us_};
  }

 private:
  const ToolContext& context_;
  std::size_t output_;
  std::uint64_t changes_ = 0;
  std::optional<double> max_skew_us_;
};

// A change that the job asks for.
struct Order {
  double value = 0;
  std::uint32_t line = 0;
  std::uint64_t ticket = 0;
  std::uint64_t after_move = 0;
  Cycles reached = never;  // that move ended
  Cycles known = never;    // the firmware has shown that it has the line
  Cycles slack = 0;        // the move may have had one more step
  Cycles opened = never;   // from when it may show
  Cycles seen = never;

  Cycles due() const { return std::max(reached, known); }
};

// Keeps the orders, and when each is due. What counts as obeying one depends on the drive.
class OutputWatch {
 public:
  OutputWatch(const ToolContext& context, const Output& output, Tally& tally);
  virtual ~OutputWatch() = default;

  void expect(const Order& order);
  void on_accepted(std::uint64_t ticket, Cycles time);
  void on_move_end(const Segment& segment, Cycles time);
  // A later move is running, so the firmware has had all the lines before it.
  void on_move_start(std::uint64_t move_number, Cycles time);

  virtual void on_level(Cycles time, double level) = 0;
  // Judges what it can of the orders that are left, as nothing more will be learnt.
  virtual void finish(Cycles time) = 0;
  // Drops all orders. The output is at `level`, and has to be at `value` from now on; if empty, at
  // any.
  virtual void restart(Cycles time, double level, std::optional<double> value);

 protected:
  virtual void judge_up_to(Cycles time) = 0;
  // `never` until the order is due.
  Cycles deadline(const Order& order) const;
  std::string text_of(double value) const;
  void report(Moment moment, const std::string& what);
  // The order showed at `time`, which is before it was reached or after it was due.
  void report_skew(const Order& order, Cycles time);

  const ToolContext& context_;
  const Output& output_;
  Tally& tally_;
  std::deque<Order> orders_;
  std::optional<double> held_;  // the value of the last order that is done with
  std::uint32_t held_line_ = 0;
  double level_ = 0;

 private:
  Cycles late_;
};

// For a pin or a hardware PWM, whose level is the value.
std::unique_ptr<OutputWatch> watch_levels(const ToolContext& context, const Output& output,
                                          Tally& tally);
// For software PWM and tones, whose value only shows over many edges.
std::unique_ptr<OutputWatch> watch_waves(const ToolContext& context, const Output& output,
                                         Tally& tally);

}  // namespace stepbench::harness::checks
