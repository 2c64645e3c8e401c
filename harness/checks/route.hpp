// The moves that the pins still owe, cut into segments as they are needed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>

#include "harness/checks/segment.hpp"

namespace stepbench::harness::checks {

class Route {
 public:
  void add_move(const Move& move, std::uint32_t line);
  // Before the next move; `never` for a wait of any length.
  void add_wait(Cycles length);
  // The moves after it stay out of sight until pass_barrier().
  void add_barrier() { ++barriers_added_; }
  void pass_barrier();
  void clear();

  // Null beyond the last. Valid until that segment is popped.
  const Segment* at(std::size_t index) {
    return index < segments_.size() ? &segments_[index] : cut_up_to(index);
  }
  void pop() { segments_.pop_front(); }

  std::uint64_t moves_added() const { return moves_added_; }
  std::size_t moves_uncut() const { return legs_.size(); }

 private:
  struct Leg {
    std::shared_ptr<const Move> move;
    std::uint64_t number;
    std::uint32_t line;
    Cycles wait_before;
    std::uint64_t barriers_before;
  };
  // How a move ends: its last piece, and how far a firmware's may point another way.
  struct Heading {
    Piece piece;
    double doubt_rad;
    Position end;
  };

  const Segment* cut_up_to(std::size_t index);
  void cut_one();
  double corner_into(const Move& move);

  std::deque<Leg> legs_;
  std::deque<Segment> segments_;
  std::uint32_t next_piece_ = 0;  // of the first leg
  Steps cut_at_{};
  double stepless_mm_ = 0;  // just before the next segment
  std::optional<Heading> heading_;
  Cycles wait_ = 0;
  std::uint64_t moves_added_ = 0;
  std::uint64_t barriers_added_ = 0;
  std::uint64_t barriers_passed_ = 0;
};

}  // namespace stepbench::harness::checks
