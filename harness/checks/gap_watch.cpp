#include "harness/checks/gap_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace stepbench::harness::checks {

void GapWatch::on_enter(const Segment& segment, std::int64_t missed_by) {
  // Where the firmware's segments are not ours, the fastest motor changes at some other step.
  if ((missed_by != 0 && segment.fastest != kind_.motor) || segment.stepless_mm > 0) forget();
  const Move& move = *segment.move;
  constexpr double sharp_chord_rad = 0.6;
  kind_ = {static_cast<float>(segment.stride_mm), static_cast<float>(move.acceleration_mm_s2),
           segment.line, static_cast<std::uint16_t>(segment.fastest),
           move.arc && std::abs(move.arc->sweep) > sharp_chord_rad * move.pieces};
}

void GapWatch::judge(const Stride& after) {
  if (strides_ < 3 || middle_.kind.sharp_arc) return;
  const auto speed_mm_s = [](const Stride& stride) {
    return stride.kind.length_mm / to_seconds(std::max<std::int64_t>(stride.length, 1));
  };
  // Strides of short moves differ in length, and so in time at a steady speed.
  const double beside_mm_s = std::min(speed_mm_s(before_), speed_mm_s(after));
  if (speed_mm_s(middle_) * ratio_ >= beside_mm_s) return;

  // The last two strides before a stop have mean speeds of 1.2 and 0.5 times that from which one
  // stride of braking stops.
  constexpr double near_stop = 1.5;
  double squared_mm2_s2 = 0;
  for (const Kind& kind : {before_.kind, middle_.kind, after.kind}) {
    squared_mm2_s2 = std::max(squared_mm2_s2, 2.0 * kind.acceleration_mm_s2 * kind.length_mm);
  }
  if (beside_mm_s <= near_stop * std::sqrt(squared_mm2_s2)) return;

  const auto gap = static_cast<Cycles>(middle_.length);
  const auto beside = static_cast<Cycles>(std::max(before_.length, after.length));
  findings_.add_if_placed("step_gap", motor_names[middle_.kind.motor],
                          {last_time_ - gap, middle_.kind.line},
                          {fmt::format("a hole of {} between steps that are {} apart",
                                       time_text(gap), time_text(beside)),
                           to_ms(gap) * 1e3, ratio_ * to_ms(beside) * 1e3, "us"});
}

}  // namespace stepbench::harness::checks
