// Judges `output_order` for the laser: its duty at each stride, and that it is dark at rest.
#pragma once

#include <cstdint>
#include <deque>

#include "harness/checks/output_watch.hpp"

namespace stepbench::harness::checks {

class LaserWatch {
 public:
  LaserWatch(const ToolContext& context, const LaserConfig& config, Tally& tally);

  void on_level(Cycles time, double duty);
  void on_enter(const Segment& segment, Cycles time);
  void on_stride(const Segment& segment, Cycles time, std::int64_t done);
  // Judges the time since the last stride.
  void finish(Cycles time);
  void restart(Cycles time, double duty);

 private:
  // A segment's demand.
  struct Burn {
    double power = 0;
    double speed_mm_s = 1;
    double acceleration_mm_s2 = 0;
    Cycles shows_until = never;  // one stride and the allowed delay after its end
  };

  double duty_for(double power) const;
  bool fits(const Burn& burn, double stride_mm, Cycles interval) const;
  void check_rest(Cycles time, Cycles slowest_stride);
  void measure_skew(Cycles time, bool fitting, std::int64_t done);

  const ToolContext& context_;
  const LaserConfig& config_;
  Tally& tally_;
  Cycles late_;

  double duty_ = 0;
  Cycles lit_since_ = never;
  Cycles longest_lit_ = 0;  // without a stride
  Cycles longest_lit_from_ = 0;

  Burn burn_;
  std::deque<Burn> earlier_;
  std::uint32_t line_ = 0;
  Cycles slowest_stride_ = 0;
  Cycles last_stride_ = 0;
  Cycles last_interval_ = never;
  bool reported_ = false;  // for this segment

  Cycles change_due_ = never;
  Cycles written_ = never;  // first since the last stride
};

}  // namespace stepbench::harness::checks
