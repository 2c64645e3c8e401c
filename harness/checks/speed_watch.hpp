// Judges `speed` and `acceleration` by the distance along the path, sampled at a fixed rate.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string_view>
#include <vector>

#include "harness/checks/findings.hpp"
#include "harness/checks/segment.hpp"
#include "harness/scenario/scenario.hpp"

namespace stepbench::harness::checks {

class SpeedWatch {
 public:
  // It reads `position` at each sample.
  SpeedWatch(const Limits& limits, const Steps& position, Findings& findings);

  void on_enter(const Segment& segment, Cycles time, std::int64_t missed_by);
  void on_stride(const Segment& segment, Cycles time, std::int64_t done) {
    // Other chords than ours run at an angle to ours, so one motor is no measure of the speed.
    if (time >= next_sample_) sample_up_to(time, segment.curved() ? segment.lead_of(position_) : 0);
    done_ = done;
    last_stride_ = time;
  }
  // The motion is over, and has to have come to rest gently.
  void come_to_rest();
  // The motion was cut short; the next starts from rest.
  void forget();

 private:
  // What the moves allow, of one segment or the most of several.
  struct Allowance {
    double acceleration_mm_s2 = 0;
    double grain_mm = 0;  // of the distance, as steps measure it
    double grain_s = 0;   // at the feed

    void widen(const Allowance& other);
  };

  // Sums from the start of the run.
  struct Sample {
    double distance_mm = 0;
    double at_feed_s = 0;  // what that distance takes at the programmed speeds
    double doubt_mm = 0;   // of the distance, where the firmware's segments are not ours
    double doubt_s = 0;
    Steps position{};
    Allowance allowance;  // since the sample before
    std::uint32_t line = 0;
  };

  struct Corner {
    Moment moment;
    double distance_mm;
    double doubt_mm;
    double speed_mm_s;
  };

  // Windows overlap, so a run of bad ones counts once, as its worst.
  struct Episode {
    Moment moment;
    double measured;
    double limit;
  };

  void sample_up_to(Cycles time, double lead = 0);
  Sample sample_now(double lead = 0) const;
  const Sample& ago(std::size_t samples) const { return ring_[(taken_ - samples) & ring_mask_]; }
  Allowance allowance_over(std::size_t samples) const;
  void check_feed();
  void check_motors();
  void check_acceleration();
  void check_corner(const Corner& corner);
  void note(std::optional<Episode>& episode, std::size_t samples_ago, double measured,
            double limit);
  void end_feed_episode();
  void end_motor_episode(std::size_t motor);
  void end_acceleration_episode();

  const Limits& limits_;
  const Steps& position_;
  Findings& findings_;
  Cycles period_;
  std::size_t speed_samples_;
  std::size_t acceleration_samples_;
  double speed_window_s_;
  double acceleration_window_s_;

  std::vector<Sample> ring_;
  std::size_t ring_mask_;
  std::size_t taken_ = 0;
  std::size_t blind_until_ = 0;  // the ring holds samples from when the tool was off its path
  Cycles next_sample_ = never;
  std::deque<Corner> corners_;

  std::shared_ptr<const MotionSettings> settings_;
  PerMotor<double> most_steps_{};  // of each motor in a window
  std::size_t settings_since_ = 0;

  Sample start_;  // of the running segment
  Allowance since_sample_;
  double stride_mm_ = 0;
  double stride_s_ = 0;
  std::int64_t strides_ = 0;
  std::int64_t done_ = 0;
  Cycles last_stride_ = 0;

  std::optional<Episode> too_fast_;
  PerMotor<std::optional<Episode>> motor_too_fast_;
  std::optional<Episode> too_sudden_;
};

}  // namespace stepbench::harness::checks
