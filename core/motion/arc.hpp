// An arc in one of the three planes, and the ends of its chords.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/motion/axes.hpp"

namespace stepbench::core::motion {

// Counter-clockwise turns from the first axis toward the second.
using Plane = std::array<std::size_t, 2>;
using Point = std::array<double, 2>;

class Arc {
 public:
  struct Ends {
    Plane plane;
    Point start;
    Point end;
    bool clockwise;
    std::uint32_t turns;  // 1 for at most a full circle
  };

  // None if no arc has these ends and this centre, which is relative to the start.
  static std::optional<Arc> around(const Ends& ends, Point centre);
  // A negative radius takes the longer way.
  static std::optional<Arc> of_radius(const Ends& ends, double radius);

  const Plane& plane() const { return plane_; }
  double length() const;
  double chords_within(double error) const;

  void divide(std::uint32_t chords);
  // The end of the next chord, which is `share` of the way.
  Point next(double share);

 private:
  Plane plane_{};
  Point centre_{};
  double radius_ = 0;
  double growth_ = 0;  // CAM programs round, so the end's radius differs a little from the start's
  double sweep_ = 0;
  Point heading_{};   // from the centre, of length 1
  Point rotation_{};  // cosine and sine of one chord's angle
};

}  // namespace stepbench::core::motion
