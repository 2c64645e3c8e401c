#include "core/motion/toolpath.hpp"

#include <algorithm>
#include <cmath>

#include "core/link/records.hpp"

namespace stepbench::core::motion {
namespace {

constexpr float least_travel_mm = 1e-5F;
constexpr double most_pieces = 1e9;
// So that a long arc does not keep the event loop from its other work.
constexpr unsigned pieces_at_a_time = 4;

Distances difference(const Position& to, const Position& from) {
  Distances distances;
  for (std::size_t i = 0; i < motor_count; ++i) distances[i] = static_cast<float>(to[i] - from[i]);
  return distances;
}

bool fits_a_block(const Segment& segment) {
  return segment.most_steps() <= records::Block::max_steps &&
         magnitude(segment.steps[axis_e]) <= max_follow_steps;
}

}  // namespace

Toolpath::Toolpath(settings::Block& settings, Planner& planner, Stepper& stepper, MotorPins& pins)
    : settings_(settings), planner_(planner), stepper_(stepper), pins_(pins), geometry_(settings) {
  redefine({}, 0);
}

void Toolpath::begin(const Move& move) {
  move_ = move;
  start_ = position_;
  piece_ = 0;
  const Distances distances = difference(move.end, start_);
  float square = 0;
  for (std::size_t axis = 0; axis < linear_axes; ++axis)
    square += distances[axis] * distances[axis];
  solo_ = !move.arc && square < least_travel_mm * least_travel_mm;

  const std::optional<Travel> end = geometry_.travel_at(move.end);
  const double pieces = end ? count_pieces(*end) : 0;
  in_reach_ = end && pieces <= most_pieces;
  if (!in_reach_) return;
  pieces_ = static_cast<std::uint32_t>(pieces);
  if (move_.arc) move_.arc->divide(pieces_);
  position_ = move.end;
}

double Toolpath::count_pieces(const Travel& end) const {
  const settings::Motion& motion = settings_.motion;
  double pieces = move_.arc ? move_.arc->chords_within(motion.max_arc_error_mm) : 1;

  if (!solo_ && (motion.delta_segments_per_second > 0 || motion.line_segment_mm > 0)) {
    double square = move_.arc ? move_.arc->length() * move_.arc->length() : 0;
    for (std::size_t axis = 0; axis < linear_axes; ++axis) {
      if (move_.arc && (axis == move_.arc->plane()[0] || axis == move_.arc->plane()[1])) continue;
      square += (move_.end[axis] - start_[axis]) * (move_.end[axis] - start_[axis]);
    }
    const double length = std::sqrt(square);
    pieces =
        std::max(pieces, std::ceil(motion.delta_segments_per_second > 0
                                       ? motion.delta_segments_per_second * length / move_.feed_mm_s
                                       : length / motion.line_segment_mm));
  }

  const Steps steps = geometry_.steps_at(end);
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const std::uint32_t most = motor == axis_e ? max_follow_steps : records::Block::max_steps;
    const auto count = static_cast<std::uint32_t>(
        std::abs(std::int64_t{steps[motor]} - std::int64_t{steps_[motor]}));
    if (count <= most) continue;
    // Rounding can give a piece two steps more than its share.
    const std::uint32_t needed = count / (most - 2) + 1;
    pieces = std::max<double>(pieces, needed);
  }
  return pieces;
}

Toolpath::Progress Toolpath::advance() {
  if (!in_reach_) return Progress::out_of_reach;
  for (unsigned count = 0; count < pieces_at_a_time; ++count) {
    if (!ready_ && !prepare(next_point())) return Progress::out_of_reach;
    if (ready_) {
      pins_.enable(all_motors, true);
      if (!planner_.push(*ready_)) return Progress::no_room;
      ready_.reset();
    }
    if (piece_ == pieces_) return Progress::done;
  }
  return Progress::more;
}

Position Toolpath::next_point() {
  if (++piece_ == pieces_) return move_.end;
  const double share = static_cast<double>(piece_) / pieces_;
  Position point;
  for (std::size_t axis = 0; axis < motor_count; ++axis) {
    point[axis] = start_[axis] + (move_.end[axis] - start_[axis]) * share;
  }
  if (move_.arc) {
    const Point on_arc = move_.arc->next(share);
    for (std::size_t i = 0; i < on_arc.size(); ++i) point[move_.arc->plane()[i]] = on_arc[i];
  }
  return point;
}

// Makes the segment up to `point` ready, if it has a step.
bool Toolpath::prepare(const Position& point) {
  const std::optional<Travel> travel = geometry_.travel_at(point);
  if (!travel) return false;
  const Steps steps = geometry_.steps_at(*travel);
  const bool last = piece_ == pieces_;
  if (steps == steps_) {
    // A move that is left out stops nothing, but its last piece may be all that is left out.
    stop_ahead_ = stop_ahead_ || (last && pieces_ > 1 && (solo_ || exact_stop_));
    return true;
  }

  Segment segment{.solo = solo_,
                  .rapid = move_.rapid,
                  .from_rest = std::exchange(stop_ahead_, false) || (solo_ && piece_ == 1),
                  .to_rest = last && (solo_ || exact_stop_)};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    segment.steps[motor] = static_cast<std::int32_t>(std::int64_t{steps[motor]} - steps_[motor]);
  }
  if (!fits_a_block(segment)) return false;
  segment.measure(difference(point, stepped_position_));
  rate_limited_ |= segment.limit(settings_, difference(*travel, stepped_travel_), move_.feed_mm_s,
                                 stepper_.max_rate_hz());
  ready_ = segment;
  stepped_position_ = point;
  stepped_travel_ = *travel;
  steps_ = steps;
  return true;
}

void Toolpath::jog(const Distances& motor_mm, float length_mm, float speed_mm_s) {
  Segment segment{.length_mm = length_mm, .rapid = true, .from_rest = true, .to_rest = true};
  for (std::size_t motor = 0; motor < linear_axes; ++motor) {
    constexpr double most = records::Block::max_steps;
    segment.steps[motor] = static_cast<std::int32_t>(
        std::clamp(motor_mm[motor] * settings_.motors[motor].steps_per_mm, -most, most));
  }
  if (segment.most_steps() == 0) return;
  segment.limit(settings_, motor_mm, speed_mm_s, stepper_.max_rate_hz());
  pins_.enable(all_motors, true);
  planner_.push(segment);
}

void Toolpath::redefine(const Position& position, Motors motors) {
  stepper_.zero(motors);
  steps_ = stepper_.position();
  position_ = stepped_position_ = position;
  stepped_travel_ = geometry_.travel_at(position).value_or(geometry_.travel_of(steps_));
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (holds(motors, motor)) geometry_.anchor(motor, stepped_travel_[motor], 0);
  }
}

void Toolpath::follow_motors() {
  ready_.reset();
  redefine(geometry_.position_of(stepper_.position()), 0);
}

bool Toolpath::set_steps_per_mm(std::size_t motor, double steps_per_mm) {
  double& setting = settings_.motors[motor].steps_per_mm;
  const double before = std::exchange(setting, steps_per_mm);
  const std::optional<Travel> travel = geometry_.travel_at(position_);
  if (!travel) {
    setting = before;
    return false;
  }
  geometry_.anchor(motor, (*travel)[motor], steps_[motor]);
  return true;
}

}  // namespace stepbench::core::motion
