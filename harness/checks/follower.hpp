// Follows the motors' steps along the route, and judges `path` and `follow_error`.
//
// A segment normally ends when all motors are exactly at its end. A firmware may round an end to
// the next step, or cut an arc elsewhere, so a segment also ends when the motors are beside its end
// and take a step that does not lead there.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "harness/checks/findings.hpp"
#include "harness/checks/route.hpp"
#include "harness/scenario/scenario.hpp"

namespace stepbench::harness::checks {

// Bit n of each mask is motor n.
struct StepEvent {
  Cycles time;
  unsigned motors;
  unsigned negative;
};

class Follower {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    // Just before its first step, at `time`. The one before it ended `missed_by` steps off its end.
    virtual void on_enter(const Segment& segment, Cycles time, std::int64_t missed_by) = 0;
    // The segment's fastest motor has stepped, and is `done` of its strides from the start.
    virtual void on_stride(const Segment& segment, Cycles time, std::int64_t done) = 0;
    // A motor has stepped away from the segment's end, though not off the path.
    virtual void on_stray() = 0;
    // `time` is that of its last step.
    virtual void on_leave(const Segment& segment, Cycles time) = 0;
  };

  Follower(const Limits& limits, Route& route, Findings& findings, Listener& listener);

  void on_step(const StepEvent& step);
  // For steps that belong to no move.
  void count(const StepEvent& step);

  // The firmware says that all is done: whatever is left of the route was skipped.
  void close(Cycles time);
  // The route has been cleared or has passed a barrier, and goes on from here.
  void restart_at(const Steps& position);

  const Steps& position() const { return position_; }
  // Of the segment that had the last step.
  std::uint32_t line() const { return line_; }
  // The number of the last move that has ended, or whose end is at most one step away.
  std::uint64_t nearly_run();
  bool idle();
  std::optional<double> max_follow_error_steps() const;

 private:
  bool enter(Cycles time);
  void leave(Cycles time);
  std::int64_t steps_from(const Steps& end) const;
  unsigned strays_of(const StepEvent& step) const;
  bool may_leave(unsigned strays) const;
  std::int64_t strides_done() const;
  bool plainly_on_path(std::int64_t done);
  Steps unbiased_position() const;

  void look_closer(const StepEvent& step);
  bool holds(const Segment& segment, const Bearing& bearing, const Steps& position) const;
  bool still_on_last_arc(const Steps& position) const;
  void check_extruder(double off_share, Cycles time);
  void skip(std::size_t segments, Cycles time);
  void report_path(Moment moment, double distance, double limit, std::string_view what);
  void search(const StepEvent& step);

  double path_steps_;
  double follow_steps_;
  Route& route_;
  Findings& findings_;
  Listener& listener_;

  Steps position_{};
  Steps rest_position_{};  // where the route that has run ends
  Cycles last_step_ = 0;
  std::uint32_t line_ = 0;
  std::uint64_t moves_run_ = 0;

  const Segment* current_ = nullptr;  // the route's first, once it has had a step
  Steps end_{};                       // its end, with the bias
  PerMotor<double> slope_{};          // steps a stride
  std::int64_t sign_ = 1;             // of its fastest motor
  std::int64_t furthest_ = 0;         // in strides
  std::int64_t missed_by_ = 0;
  std::optional<Segment> last_arc_;  // its last chord

  // The extruder's share counts from where the last move left it. So one fault counts once, and a
  // slow drift is left to `position`.
  std::int64_t extruder_bias_ = 0;
  bool rebias_ = false;
  bool extruder_strayed_ = false;
  bool extruded_ = false;
  double max_follow_error_ = 0;

  bool lost_ = false;
  std::uint32_t steps_lost_ = 0;
};

}  // namespace stepbench::harness::checks
