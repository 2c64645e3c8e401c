#include "harness/checks/follower.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace stepbench::harness::checks {
namespace {

// A motor can only stand at whole steps.
constexpr double rounding_steps = 0.5;
// Looking for the tool is slow, so it is done every so many steps, and only so far ahead.
constexpr std::uint32_t steps_between_searches = 32;
constexpr std::size_t segments_searched = 128;
// More than any firmware queues; with the tool lost, older moves are given up.
constexpr std::size_t most_moves_owed = 4096;

std::int64_t direction_of(const StepEvent& step, std::size_t motor) {
  return (step.negative >> motor & 1) != 0 ? -1 : 1;
}

void apply(const StepEvent& step, std::int64_t times, Steps& position) {
  for (unsigned motors = step.motors; motors != 0; motors &= motors - 1) {
    const std::size_t motor = std::countr_zero(motors);
    position[motor] += times * direction_of(step, motor);
  }
}

}  // namespace

Follower::Follower(const Limits& limits, Route& route, Findings& findings, Listener& listener)
    : path_steps_(limits.path_steps + rounding_steps),
      follow_steps_(limits.follow_error_steps + rounding_steps),
      route_(route),
      findings_(findings),
      listener_(listener) {}

void Follower::count(const StepEvent& step) { apply(step, 1, position_); }

void Follower::on_step(const StepEvent& step) {
  if (lost_) [[unlikely]] {
    return search(step);
  }
  unsigned strays = 0;
  while (current_ != nullptr || enter(step.time)) {
    strays = strays_of(step);
    if (strays == 0 || !may_leave(strays)) break;
    rebias_ = rebias_ || current_->ends_move();
    leave(last_step_);
  }
  count(step);

  if (current_ == nullptr || strays != 0 || !plainly_on_path(strides_done())) [[unlikely]] {
    look_closer(step);
  }
  last_step_ = step.time;
  if (current_ == nullptr) return;
  if (strays != 0) listener_.on_stray();
  const std::int64_t done = strides_done();
  furthest_ = std::max(furthest_, done);
  if ((step.motors >> current_->fastest & 1) != 0) listener_.on_stride(*current_, step.time, done);
  if (done == current_->strides && position_ == end_) {
    findings_.set_placed(true);
    leave(step.time);
  }
}

bool Follower::enter(Cycles time) {
  current_ = route_.at(0);
  if (current_ == nullptr) return false;
  const Segment& segment = *current_;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    slope_[motor] = static_cast<double>(segment.end[motor] - segment.start[motor]) /
                    static_cast<double>(segment.strides);
  }
  end_ = segment.end;
  end_[motor_e] += extruder_bias_;
  sign_ = slope_[segment.fastest] < 0 ? -1 : 1;
  furthest_ = std::min<std::int64_t>(0, strides_done());
  extruded_ = extruded_ || slope_[motor_e] != 0;
  line_ = segment.line;
  listener_.on_enter(segment, time, std::exchange(missed_by_, 0));
  return true;
}

void Follower::leave(Cycles time) {
  if (rebias_ || extruder_strayed_) extruder_bias_ = position_[motor_e] - current_->end[motor_e];
  rebias_ = extruder_strayed_ = false;
  // An extruder that only follows has no say in when the others step.
  if (current_->fastest != motor_e) end_[motor_e] = position_[motor_e];
  missed_by_ = steps_from(end_);
  rest_position_ = current_->end;
  if (current_->ends_move()) moves_run_ = current_->move_number;
  if (current_->ends_move() && current_->move->arc) last_arc_ = *current_;
  listener_.on_leave(*current_, time);
  current_ = nullptr;
  route_.pop();
}

// Of the motor that is furthest.
std::int64_t Follower::steps_from(const Steps& end) const {
  std::int64_t most = 0;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    most = std::max(most, std::abs(end[motor] - position_[motor]));
  }
  return most;
}

// The motors whose step does not bring them nearer to the segment's end.
[[gnu::always_inline]] inline unsigned Follower::strays_of(const StepEvent& step) const {
  unsigned strays = 0;
  for (unsigned motors = step.motors; motors != 0; motors &= motors - 1) {
    const std::size_t motor = std::countr_zero(motors);
    if ((end_[motor] - position_[motor]) * direction_of(step, motor) <= 0) strays |= 1U << motor;
  }
  return strays;
}

bool Follower::may_leave(unsigned strays) const {
  if (steps_from(end_) <= 1) return true;
  if ((strays & ~(1U << motor_e)) != 0 && path_distance(position_, end_) <= 1) {
    const auto unfed = static_cast<double>(std::abs(end_[motor_e] - position_[motor_e]));
    if (extruder_strayed_ || unfed <= follow_steps_) return true;
  }
  if (current_->ends_move()) return false;
  const std::int64_t left = current_->strides - strides_done();
  if (left <= 0) return true;
  // Other chords than ours may turn back short of a corner of ours.
  return (strays >> current_->fastest & 1) != 0 &&
         static_cast<double>(left) <= path_steps_ + curve_error_steps(*current_);
}

inline std::int64_t Follower::strides_done() const {
  const std::size_t fastest = current_->fastest;
  return current_->strides - (end_[fastest] - position_[fastest]) * sign_;
}

// The quick test, which takes the fastest motor's word for the place along the segment.
[[gnu::always_inline]] inline bool Follower::plainly_on_path(std::int64_t done) {
  const auto left = static_cast<double>(current_->strides - done);
  const auto aside = [&](std::size_t motor) {
    return static_cast<double>(position_[motor] - end_[motor]) + slope_[motor] * left;
  };
  const auto squared = [&](std::size_t motor) { return aside(motor) * aside(motor); };
  const double extruder = std::abs(aside(motor_e));
  max_follow_error_ = std::max(max_follow_error_, extruder);
  const double path = squared(motor_x) + squared(motor_y) + squared(motor_z) + squared(motor_a);
  // Where the extruder is the fastest, its error shows as a smaller one of the others.
  const double limit = current_->fastest == motor_e ? std::min(path_steps_, 1.0) : path_steps_;
  return path <= limit * limit && extruder <= follow_steps_;
}

Steps Follower::unbiased_position() const {
  Steps position = position_;
  position[motor_e] -= extruder_bias_;
  return position;
}

void Follower::look_closer(const StepEvent& step) {
  const Steps position = unbiased_position();
  Steps before = position;
  apply(step, -1, before);

  // The tool may have gone on to a later segment, if it has come by the ends of those between.
  const Steps* last_end = &rest_position_;
  for (std::size_t index = 0;; ++index) {
    const Segment* segment = route_.at(index);
    if (segment == nullptr) {
      if (path_distance(position, *last_end) > path_steps_) break;
      const auto extra = static_cast<double>(position[motor_e] - (*last_end)[motor_e]);
      if (index == 0) check_extruder(extra, step.time);
      return skip(index, step.time);
    }
    const Bearing bearing = bearing_of(position, *segment);
    if (holds(*segment, bearing, position)) {
      skip(index, step.time);
      return check_extruder(bearing.off_share, step.time);
    }
    if (path_distance(before, segment->end) > path_steps_ + bearing.curve_error + 1) break;
    last_end = &segment->end;
  }

  if (still_on_last_arc(position)) return;

  const Moment moment{step.time, line_};
  if (current_ == nullptr) {
    report_path(moment, path_distance(position, rest_position_), path_steps_,
                "the tool went {:.1f} steps with no move to make");
  } else if (const Bearing bearing = bearing_of(position, *current_);
             bearing.off_path > path_steps_ + bearing.curve_error) {
    report_path(moment, bearing.off_path, path_steps_ + bearing.curve_error,
                "the tool is {:.1f} steps from the programmed path");
  } else {
    report_path(moment, static_cast<double>(furthest_ - strides_done()),
                path_steps_ + bearing.curve_error,
                "the tool went {:.1f} steps back along its path");
  }
  lost_ = true;
  findings_.set_placed(false);
  current_ = nullptr;
}

bool Follower::holds(const Segment& segment, const Bearing& bearing, const Steps& position) const {
  const double limit = path_steps_ + bearing.curve_error;
  if (bearing.off_path > limit) return false;
  if (&segment != current_ || segment.fastest == motor_e) return true;
  const std::int64_t done = (position[segment.fastest] - segment.start[segment.fastest]) * sign_;
  return static_cast<double>(furthest_ - done) <= limit;
}

// The chords of an arc that is a few steps across are all beside each other, so it can seem to be
// over before it is.
bool Follower::still_on_last_arc(const Steps& position) const {
  if (!last_arc_) return false;
  const double limit = path_steps_ + curve_error_steps(*last_arc_);
  return path_distance(position, last_arc_->end) <= 2 * limit &&
         distance_to_small(*last_arc_->move, position) <= limit;
}

void Follower::check_extruder(double off_share, Cycles time) {
  const double error = std::abs(off_share);
  if (error <= follow_steps_) return;
  max_follow_error_ = std::max(max_follow_error_, error);
  if (std::exchange(extruder_strayed_, true)) return;
  const double limit = follow_steps_ - rounding_steps;
  findings_.add_if_placed(
      "follow_error", motor_names[motor_e], {time, line_},
      {fmt::format("the extruder is {:.1f} steps {} its share of the move, and {:g} are allowed",
                   error, off_share > 0 ? "over" : "under", limit),
       error, limit, "steps"});
}

// Leaves that many segments, and enters the next.
void Follower::skip(std::size_t segments, Cycles time) {
  for (; segments > 0; --segments) {
    if (current_ == nullptr) enter(time);
    // The tool may be a few steps into the next segment, and the extruder with it.
    const auto unfed = static_cast<double>(position_[motor_e] - end_[motor_e]);
    check_extruder(unfed - std::clamp(unfed, -path_steps_, path_steps_), time);
    leave(last_step_);
  }
  if (current_ == nullptr) enter(time);
}

void Follower::report_path(Moment moment, double distance, double limit, std::string_view what) {
  findings_.add_if_placed(
      "path", "", moment,
      {fmt::format(fmt::runtime(what), distance) + fmt::format(", and {:.1f} are allowed", limit),
       distance, limit, "steps"});
}

void Follower::search(const StepEvent& step) {
  count(step);
  last_step_ = step.time;
  if (steps_lost_++ % steps_between_searches != 0) return;
  while (route_.moves_uncut() > most_moves_owed && route_.at(0) != nullptr) route_.pop();
  for (std::size_t index = 0; index < segments_searched; ++index) {
    const Segment* segment = route_.at(index);
    if (segment == nullptr) return;
    const std::size_t fastest = segment->fastest;
    const bool heads_there =
        (step.motors >> fastest & 1) != 0 &&
        (segment->end[fastest] - segment->start[fastest]) * direction_of(step, fastest) > 0;
    const double reach = path_distance(segment->start, segment->end) + path_steps_;
    if (!heads_there || path_distance(position_, segment->end) > reach) continue;
    if (!holds(*segment, bearing_of(position_, *segment), position_)) continue;
    extruder_strayed_ = false;
    skip(index, step.time);
    lost_ = false;
    steps_lost_ = 0;
    return;
  }
}

void Follower::close(Cycles time) {
  for (const Segment* segment = nullptr; (segment = route_.at(0)) != nullptr;) {
    const double distance = path_distance(position_, segment->end);
    const double limit = path_steps_ + curve_error_steps(*segment);
    if (distance > limit) {
      report_path(
          {time, segment->line}, distance, limit,
          "the motion ended with this move still to make, {:.1f} steps from its next point");
      findings_.set_placed(false);
    }
    if (current_ == nullptr) enter(last_step_);
    const auto unfed = static_cast<double>(position_[motor_e] - end_[motor_e]);
    check_extruder(unfed, time);
    leave(last_step_);
  }
}

void Follower::restart_at(const Steps& position) {
  position_ = rest_position_ = position;
  current_ = nullptr;
  const Segment* next = route_.at(0);
  moves_run_ =
      next != nullptr ? next->move_number - 1 : route_.moves_added() - route_.moves_uncut();
  last_arc_.reset();
  missed_by_ = extruder_bias_ = 0;
  lost_ = extruder_strayed_ = false;
  findings_.set_placed(true);
}

std::uint64_t Follower::nearly_run() {
  std::uint64_t run = moves_run_;
  for (std::size_t index = 0; const Segment* segment = route_.at(index); ++index) {
    Steps end = segment->end;
    end[motor_e] += extruder_bias_;
    if (steps_from(end) > 1) break;
    if (segment->ends_move()) run = segment->move_number;
  }
  return run;
}

bool Follower::idle() {
  const Segment* segment = route_.at(0);
  if (segment == nullptr) return true;
  return route_.at(1) == nullptr && nearly_run() == segment->move_number && segment->end_in_doubt();
}

std::optional<double> Follower::max_follow_error_steps() const {
  return extruded_ ? std::optional(max_follow_error_) : std::nullopt;
}

}  // namespace stepbench::harness::checks
