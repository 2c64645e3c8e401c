// Follows a capture's steps along the job, through its homings, and judges `path`.
#pragma once

#include <deque>
#include <optional>
#include <utility>

#include "harness/checks/follower.hpp"
#include "harness/checks/timeline.hpp"
#include "harness/trace/trace_writer.hpp"
#include "hil/capture/homing_pattern.hpp"

namespace stepbench::hil {

// It sees the job in the motors that have STEP and DIR. The extruder is left out, as a firmware
// may advance it.
class PathWatch final : harness::checks::Follower::Listener {
 public:
  // The scenario and the trace, which may be null, outlive it.
  PathWatch(const harness::Scenario& scenario, const Wiring& wiring, harness::TraceWriter* trace);

  void on_pins(const harness::MotorPins& pins);
  void finish(harness::Cycles time);

  // The first departure from the path, after which the job is followed no further.
  const std::vector<harness::Violation>& violations() const { return findings_.violations(); }
  // Whether the job was followed to the end of its last homing.
  bool homings_passed(std::uint32_t in_job) const { return homings_passed_ >= in_job; }
  // From each motor's last homing.
  const harness::Steps& position_steps() const { return position_; }
  const harness::PerMotor<std::uint64_t>& homing_pulses() const { return homing_pulses_; }
  // Less homing.
  std::optional<double> motion_s() const { return timeline_.motion_s(); }

 private:
  void read_ahead();
  harness::Move seen_part(harness::Move move) const;
  bool is_homing_step(const harness::checks::StepEvent& step);
  void end_homing(harness::Cycles time);

  void on_enter(const harness::checks::Segment& segment, harness::Cycles time,
                std::int64_t missed_by) override;
  void on_stride(const harness::checks::Segment& /*segment*/, harness::Cycles /*time*/,
                 std::int64_t /*done*/) override {}
  void on_stray() override {}
  void on_leave(const harness::checks::Segment& /*segment*/, harness::Cycles /*time*/) override {}

  const harness::Machine& machine_;
  harness::TraceWriter* trace_;
  unsigned followed_ = 0;  // a bit for each motor
  harness::JobReader reader_;
  bool job_ended_ = false;
  std::deque<harness::Action> unrouted_;  // of the last line read; a homing waits at the front
  std::uint32_t line_ = 0;
  harness::checks::Route route_;
  harness::checks::Findings findings_;
  harness::checks::Follower follower_;
  harness::checks::Timeline timeline_;

  std::optional<HomingPattern> homing_;
  std::uint32_t homings_passed_ = 0;
  harness::Cycles last_step_ = 0;
  harness::Steps position_{};
  harness::PerMotor<std::uint64_t> homing_pulses_{};
};

}  // namespace stepbench::hil
