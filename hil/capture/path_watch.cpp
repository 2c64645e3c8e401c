#include "hil/capture/path_watch.hpp"

#include <memory>

namespace stepbench::hil {

PathWatch::PathWatch(const harness::Scenario& scenario, const Wiring& wiring,
                     harness::TraceWriter* trace)
    : machine_(scenario.machine),
      trace_(trace),
      reader_(scenario.job, scenario.machine),
      follower_(scenario.limits, route_, findings_, *this) {
  for (const MotorWiring& wired : wiring) {
    if (wired.dir.present() && wired.motor != harness::motor_e) followed_ |= 1U << wired.motor;
  }
}

void PathWatch::on_pins(const harness::MotorPins& pins) {
  if (pins.stepped == 0) return;
  const harness::checks::StepEvent step{pins.time, pins.stepped & followed_, pins.negative};
  const bool followed = step.motors != 0 && violations().empty();
  const bool homes = followed && is_homing_step(step);
  if (followed && !homes && violations().empty()) follower_.on_step(step);
  homes ? timeline_.leave_out(harness::never) : timeline_.on_step(pins.time);
  last_step_ = pins.time;
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    if ((pins.stepped >> motor & 1) == 0) continue;
    position_[motor] += (pins.negative >> motor & 1) != 0 ? -1 : 1;
    if (homes && (step.motors >> motor & 1) != 0) ++homing_pulses_[motor];
  }
}

void PathWatch::finish(harness::Cycles time) {
  while (violations().empty()) {
    read_ahead();
    follower_.close(time);
    if (job_ended_ || !violations().empty()) return;
    if (unrouted_.empty() || !std::holds_alternative<harness::Homing>(unrouted_.front())) continue;
    if (!homing_)
      homing_.emplace(machine_, std::get<harness::Homing>(unrouted_.front()), followed_);
    end_homing(time);
  }
}

// Fills the route as far as the follower may look, or up to the next homing.
void PathWatch::read_ahead() {
  constexpr std::size_t moves_ahead = 256;
  while (!job_ended_ && route_.moves_uncut() < moves_ahead) {
    if (unrouted_.empty()) {
      const harness::JobLine* line = reader_.next();
      job_ended_ = line == nullptr;
      if (line == nullptr) return;
      unrouted_.assign(line->actions.begin(), line->actions.end());
      line_ = line->number;
      continue;
    }
    if (std::holds_alternative<harness::Homing>(unrouted_.front())) return;
    if (const auto* move = std::get_if<harness::Move>(&unrouted_.front())) {
      const harness::Move seen = seen_part(*move);
      if (seen.pieces > 1 || seen.start_steps != seen.end_steps) route_.add_move(seen, line_);
    }
    unrouted_.pop_front();
  }
}

// A motor that is not followed stays at step 0.
harness::Move PathWatch::seen_part(harness::Move move) const {
  auto settings = std::make_shared<harness::MotionSettings>(*move.settings);
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    if ((followed_ >> motor & 1) != 0) continue;
    settings->steps_per_mm[motor] = 0;
    settings->origin_steps[motor] = move.start_steps[motor] = move.end_steps[motor] = 0;
  }
  move.settings = std::move(settings);
  return move;
}

bool PathWatch::is_homing_step(const harness::checks::StepEvent& step) {
  while (violations().empty()) {
    read_ahead();
    if (!homing_) {
      const auto* next =
          unrouted_.empty() ? nullptr : std::get_if<harness::Homing>(&unrouted_.front());
      if (next == nullptr || !follower_.idle()) return false;
      follower_.close(step.time);
      homing_.emplace(machine_, *next, followed_);
    }
    if (homing_->take(step)) return true;
    end_homing(step.time);
  }
  return false;
}

void PathWatch::end_homing(harness::Cycles time) {
  const std::string missing = homing_ ? homing_->missing() : "";
  homing_.reset();
  if (!missing.empty()) {
    return findings_.add("path", "", {time, line_},
                         {.what = missing,
                          .advice = "Check that the capture holds the homing, and that --machine "
                                    "has the board's homing direction and retract."});
  }
  const harness::Homing homing = std::get<harness::Homing>(unrouted_.front());
  unrouted_.pop_front();
  harness::Steps start = follower_.position();
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    if (homing.motors[motor]) start[motor] = position_[motor] = 0;
  }
  route_.clear();
  follower_.restart_at(start);
  ++homings_passed_;
  if (trace_ != nullptr) trace_->on_homed(last_step_, homing.position, position_);
}

void PathWatch::on_enter(const harness::checks::Segment& segment, harness::Cycles time,
                         std::int64_t /*missed_by*/) {
  if (timeline_.on_line({time, segment.line}) && trace_ != nullptr) {
    trace_->on_line(time, segment.line);
  }
}

}  // namespace stepbench::hil
