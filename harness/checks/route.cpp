#include "harness/checks/route.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <utility>

namespace stepbench::harness::checks {
namespace {

Steps steps_after(const Move& move, std::uint32_t done, std::uint32_t pieces) {
  if (done == pieces) return move.end_steps;
  return move.settings->steps_at(move.point_at(static_cast<double>(done) / pieces));
}

}  // namespace

void Route::add_move(const Move& move, std::uint32_t line) {
  legs_.push_back({std::make_shared<const Move>(move), ++moves_added_, line,
                   std::exchange(wait_, 0), barriers_added_});
}

void Route::add_wait(Cycles length) { wait_ = length > never - wait_ ? never : wait_ + length; }

void Route::pass_barrier() {
  barriers_passed_ = std::min(barriers_passed_ + 1, barriers_added_);
  heading_.reset();
}

void Route::clear() {
  legs_.clear();
  segments_.clear();
  next_piece_ = 0;
  wait_ = 0;
  barriers_passed_ = barriers_added_;
  heading_.reset();
}

const Segment* Route::cut_up_to(std::size_t index) {
  while (index >= segments_.size()) {
    if (legs_.empty() || legs_.front().barriers_before > barriers_passed_) return nullptr;
    cut_one();
  }
  return &segments_[index];
}

void Route::cut_one() {
  const Leg& leg = legs_.front();
  const Move& move = *leg.move;
  const std::uint32_t pieces = move.pieces;
  const std::uint32_t first = next_piece_;
  Segment segment{.move = leg.move, .move_number = leg.number, .line = leg.line};
  segment.start = segment.end = first == 0 ? move.start_steps : cut_at_;
  if (first == 0) {
    segment.corner_mm_s = corner_into(move);
    segment.wait_before = leg.wait_before;
  }

  // One piece that makes steps, with those around it that make none.
  while (next_piece_ < pieces && segment.end == segment.start) {
    segment.end = steps_after(move, ++next_piece_, pieces);
  }
  while (next_piece_ < pieces && steps_after(move, next_piece_ + 1, pieces) == segment.end) {
    ++next_piece_;
  }
  cut_at_ = segment.end;
  segment.start_share = static_cast<double>(first) / pieces;
  segment.end_share = static_cast<double>(next_piece_) / pieces;

  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const std::int64_t steps = std::abs(segment.end[motor] - segment.start[motor]);
    if (steps <= segment.strides) continue;
    segment.strides = steps;
    segment.fastest = motor;
  }
  if (segment.strides > 0) {
    const double piece_mm = move.arc ? piece_of(move, first).length_mm : move.length_mm / pieces;
    segment.stride_mm = piece_mm / static_cast<double>(segment.strides);
    const double stepless_mm = piece_mm * (next_piece_ - first - 1);
    segment.stepless_mm = stepless_mm + std::exchange(stepless_mm_, stepless_mm);
    segments_.push_back(std::move(segment));
  }
  if (next_piece_ < pieces) return;
  next_piece_ = 0;
  legs_.pop_front();
}

double Route::corner_into(const Move& move) {
  const Position end = heading_ ? heading_->end : move.settings->position_at(move.start_steps);
  stepless_mm_ += std::hypot(move.start[motor_x] - end[motor_x], move.start[motor_y] - end[motor_y],
                             move.start[motor_z] - end[motor_z]);
  Piece after = piece_of(move, 0);
  const Piece last = move.arc ? piece_of(move, move.pieces - 1) : after;
  const double own_doubt_rad = (move.arc ? std::abs(move.arc->sweep) / move.pieces / 2 : 0) +
                               2 * stepless_mm_ / after.length_mm;
  const std::optional<Heading> previous =
      std::exchange(heading_, Heading{last, own_doubt_rad, move.end});
  const MotionLimits& limits = move.settings->limits;
  if (!previous) return limits.minimum_planner_speed_mm_s;

  Piece before = previous->piece;
  const double doubt_rad = previous->doubt_rad + own_doubt_rad;
  if (doubt_rad > 0 && !move.solo && before.direction != decltype(before.direction){}) {
    // Other chords than ours, or a move that takes in those left out, may meet at a gentler angle.
    const double cosine = std::inner_product(before.direction.begin(), before.direction.end(),
                                             after.direction.begin(), 0.0);
    const double turn = std::max(0.0, std::acos(std::clamp(cosine, -1.0, 1.0)) - doubt_rad);
    // A move of Z alone has a junction deviation of its own, so it stays one.
    const bool z_alone = after.direction[motor_x] == 0 && after.direction[motor_y] == 0;
    const std::size_t along = z_alone ? motor_z : motor_x;
    after.direction = before.direction = {};
    after.direction[along] = 1;
    before.direction[along] = std::cos(turn);
    before.direction[motor_y] = std::sin(turn);
  }
  const double speed = corner_speed_mm_s(before, after, limits);
  if (speed >= std::min(before.speed_mm_s, after.speed_mm_s)) return any_speed;
  return std::max(speed, limits.minimum_planner_speed_mm_s);
}

}  // namespace stepbench::harness::checks
