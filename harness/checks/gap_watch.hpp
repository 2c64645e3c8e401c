// Judges `step_gap`: a hole in the fastest motor's train of steps.
#pragma once

#include <cstddef>
#include <cstdint>

#include "harness/checks/findings.hpp"
#include "harness/checks/segment.hpp"
#include "harness/scenario/scenario.hpp"

namespace stepbench::harness::checks {

class GapWatch {
 public:
  GapWatch(const Limits& limits, Findings& findings)
      : ratio_(limits.step_gap_ratio), findings_(findings) {}

  void on_enter(const Segment& segment, std::int64_t missed_by);
  void on_stride(Cycles time) {
    const Stride after{static_cast<std::int64_t>(time - last_time_), kind_};
    const auto longest = static_cast<double>(middle_.length - jitter);
    if (longest > ratio_ * static_cast<double>(after.length) &&
        longest > ratio_ * static_cast<double>(before_.length)) [[unlikely]] {
      judge(after);
    }
    before_ = middle_;
    middle_ = after;
    last_time_ = time;
    ++strides_;
  }
  // The next stride follows none.
  void forget() { strides_ = 0; }

 private:
  // Steps from a fixed tick of 10 us come in intervals such as 10, 20, 10.
  static constexpr std::int64_t jitter = 5 * cycles_per_us;

  struct Kind {
    float length_mm = 0;
    float acceleration_mm_s2 = 0;
    std::uint32_t line = 0;
    std::uint16_t motor = 0;
    bool sharp_arc = false;  // on other chords than ours, another motor may be the fastest
  };
  struct Stride {
    std::int64_t length = 0;
    Kind kind;
  };

  void judge(const Stride& after);

  double ratio_;
  Findings& findings_;
  Kind kind_;
  Stride before_;
  Stride middle_;
  Cycles last_time_ = 0;
  std::uint64_t strides_ = 0;  // since the last that could not be trusted
};

}  // namespace stepbench::harness::checks
