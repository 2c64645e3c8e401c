#include "harness/checks/speed_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>

namespace stepbench::harness::checks {
namespace {

// A quarter of the shorter window, unless the longer one would then take too many samples.
Cycles sample_period(const Limits& limits) {
  const auto [shorter, longer] = std::minmax(limits.speed_window_ms, limits.acceleration_window_ms);
  return std::max(cycles_per_us, from_ms(std::max(shorter / 4, longer / 256)));
}

std::size_t samples_in(double window_ms, Cycles period) {
  return std::max<std::size_t>(1, (from_ms(window_ms) + period / 2) / period);
}

}  // namespace

void SpeedWatch::Allowance::widen(const Allowance& other) {
  acceleration_mm_s2 = std::max(acceleration_mm_s2, other.acceleration_mm_s2);
  grain_mm = std::max(grain_mm, other.grain_mm);
  grain_s = std::max(grain_s, other.grain_s);
}

SpeedWatch::SpeedWatch(const Limits& limits, const Steps& position, Findings& findings)
    : limits_(limits),
      position_(position),
      findings_(findings),
      period_(sample_period(limits)),
      speed_samples_(samples_in(limits.speed_window_ms, period_)),
      acceleration_samples_(samples_in(limits.acceleration_window_ms, period_)),
      speed_window_s_(to_seconds(period_ * speed_samples_)),
      acceleration_window_s_(to_seconds(period_ * acceleration_samples_)),
      ring_(std::bit_ceil(std::max(speed_samples_, 2 * acceleration_samples_) + 2)),
      ring_mask_(ring_.size() - 1) {}

void SpeedWatch::on_enter(const Segment& segment, Cycles time, std::int64_t missed_by) {
  const Move& move = *segment.move;
  const double grain_mm = segment.stride_mm * (segment.curved() ? 2 : 1) + segment.stepless_mm;
  const Allowance allowance{move.acceleration_mm_s2, grain_mm, grain_mm / move.speed_mm_s};
  Allowance both = start_.allowance;
  both.widen(allowance);
  since_sample_.widen(allowance);
  done_ = strides_;
  start_ = sample_now();
  start_.allowance = allowance;
  start_.line = segment.line;
  const auto unsure_strides = static_cast<double>(missed_by);
  start_.doubt_mm += unsure_strides * both.grain_mm + segment.stepless_mm;
  start_.doubt_s += unsure_strides * both.grain_s + segment.stepless_mm / move.speed_mm_s;
  stride_mm_ = segment.stride_mm;
  stride_s_ = segment.stride_mm / move.speed_mm_s;
  strides_ = segment.strides;
  done_ = 0;

  if (settings_ != move.settings) {
    settings_ = move.settings;
    settings_since_ = taken_;
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      const double limit = settings_->limits.motor_speed_mm_s[motor];
      most_steps_[motor] =
          limit > 0 ? limit * settings_->steps_per_mm[motor] * speed_window_s_ : any_speed;
    }
  }
  if (next_sample_ == never) {
    std::ranges::fill(ring_, start_);
    next_sample_ = time + period_;
    last_stride_ = time;
  } else if (segment.corner_mm_s != any_speed) {
    corners_.push_back(
        {{last_stride_, segment.line}, start_.distance_mm, ago(0).doubt_mm, segment.corner_mm_s});
  }
}

SpeedWatch::Sample SpeedWatch::sample_now(double lead) const {
  Sample sample = start_;
  const double done =
      std::clamp(static_cast<double>(done_) + lead, 0.0, static_cast<double>(strides_));
  sample.distance_mm += done * stride_mm_;
  sample.at_feed_s += done * stride_s_;
  sample.position = position_;
  sample.allowance = since_sample_;
  return sample;
}

void SpeedWatch::sample_up_to(Cycles time, double lead) {
  for (std::size_t alike = 0; next_sample_ <= time; next_sample_ += period_) {
    // A ring full of rest stays so.
    if (++alike > ring_.size()) next_sample_ += (time - next_sample_) / period_ * period_;
    ring_[++taken_ & ring_mask_] = sample_now(lead);
    since_sample_ = start_.allowance;
    if (!findings_.placed()) blind_until_ = taken_ + ring_.size();
    check_feed();
    check_motors();
    check_acceleration();
    const Cycles window = period_ * acceleration_samples_;
    while (!corners_.empty() && corners_.front().moment.time + window <= next_sample_) {
      check_corner(corners_.front());
      corners_.pop_front();
    }
  }
}

SpeedWatch::Allowance SpeedWatch::allowance_over(std::size_t samples) const {
  Allowance allowance;
  for (std::size_t age = 0; age <= samples; ++age) allowance.widen(ago(age).allowance);
  return allowance;
}

void SpeedWatch::check_feed() {
  const Sample& first = ago(speed_samples_);
  const double at_feed_s = ago(0).at_feed_s - first.at_feed_s;
  const double over_s = at_feed_s - speed_window_s_ * (1 + limits_.speed_percent / 100);
  if (over_s <= 0 ||
      over_s <= allowance_over(speed_samples_).grain_s + ago(0).doubt_s - first.doubt_s) {
    return end_feed_episode();
  }
  const double distance_mm = ago(0).distance_mm - first.distance_mm;
  note(too_fast_, speed_samples_ / 2, distance_mm / speed_window_s_, distance_mm / at_feed_s);
}

void SpeedWatch::check_motors() {
  // One for the window's ends, and one for the rounding of the moves'.
  constexpr double quantisation_steps = 2;
  const Steps& first = ago(speed_samples_).position;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const auto steps = static_cast<double>(std::abs(position_[motor] - first[motor]));
    if (steps <= most_steps_[motor] + quantisation_steps ||
        taken_ - settings_since_ <= speed_samples_) [[likely]] {
      if (motor_too_fast_[motor]) end_motor_episode(motor);
      continue;
    }
    const double limit = settings_->limits.motor_speed_mm_s[motor];
    note(motor_too_fast_[motor], speed_samples_ / 2, limit * steps / most_steps_[motor], limit);
  }
}

void SpeedWatch::check_acceleration() {
  const std::size_t samples = acceleration_samples_;
  const Sample& first = ago(2 * samples);
  const double change_mm =
      std::abs(ago(0).distance_mm - 2 * ago(samples).distance_mm + first.distance_mm);
  const double squared_s2 = acceleration_window_s_ * acceleration_window_s_;
  const auto within = [&](const Allowance& allowance) {
    return change_mm <=
           allowance.acceleration_mm_s2 * squared_s2 * (1 + limits_.acceleration_percent / 100) +
               2 * (allowance.grain_mm + ago(0).doubt_mm - first.doubt_mm) +
               settings_->limits.minimum_planner_speed_mm_s * acceleration_window_s_;
  };
  if (within(ago(0).allowance)) return end_acceleration_episode();
  const Allowance allowance = allowance_over(2 * samples);
  if (within(allowance)) return end_acceleration_episode();
  note(too_sudden_, samples, change_mm / squared_s2, allowance.acceleration_mm_s2);
}

// From a corner, the tool cannot get further than by speeding up from the corner's speed.
void SpeedWatch::check_corner(const Corner& corner) {
  const double since_s = to_seconds(next_sample_ - corner.moment.time);
  const Allowance allowance = allowance_over(acceleration_samples_ + 1);
  const double gained_mm_s = allowance.acceleration_mm_s2 * since_s / 2;
  const double distance_mm = ago(0).distance_mm - corner.distance_mm;
  const double most_mm =
      (corner.speed_mm_s + gained_mm_s) * since_s * (1 + limits_.acceleration_percent / 100) +
      allowance.grain_mm + ago(0).doubt_mm - corner.doubt_mm;
  if (distance_mm <= most_mm || taken_ < blind_until_) return;
  const double speed_mm_s = distance_mm / since_s - gained_mm_s;
  findings_.add_if_placed(
      "acceleration", "", corner.moment,
      {fmt::format(
           "a corner was taken at {:.1f} mm/s or more, and junction deviation allows {:.1f}",
           speed_mm_s, corner.speed_mm_s),
       speed_mm_s, corner.speed_mm_s, "mm/s"});
}

void SpeedWatch::note(std::optional<Episode>& episode, std::size_t samples_ago, double measured,
                      double limit) {
  if (taken_ < blind_until_ ||
      (episode && measured / limit <= episode->measured / episode->limit)) {
    return;
  }
  const Cycles time = next_sample_ - std::min(next_sample_, samples_ago * period_);
  episode = {{time, ago(samples_ago).line}, measured, limit};
}

void SpeedWatch::end_feed_episode() {
  if (!too_fast_) return;
  const auto [moment, measured, limit] = *too_fast_;
  too_fast_.reset();
  findings_.add("speed", "", moment,
                {fmt::format("the tool ran at {:.1f} mm/s for {:g} ms, and the move allows {:.1f}",
                             measured, speed_window_s_ * 1e3, limit),
                 measured, limit, "mm/s"});
}

void SpeedWatch::end_motor_episode(std::size_t motor) {
  std::optional<Episode>& episode = motor_too_fast_[motor];
  if (!episode) return;
  const auto [moment, measured, limit] = *episode;
  episode.reset();
  findings_.add("speed", motor_names[motor], moment,
                {fmt::format("the motor ran at {:.1f} mm/s for {:g} ms, and its limit is {:.1f}",
                             measured, speed_window_s_ * 1e3, limit),
                 measured, limit, "mm/s"});
}

void SpeedWatch::end_acceleration_episode() {
  if (!too_sudden_) return;
  const auto [moment, measured, limit] = *too_sudden_;
  too_sudden_.reset();
  findings_.add("acceleration", "", moment,
                {fmt::format("the speed changed at {:.0f} mm/s2, and the move allows {:.0f}",
                             measured, limit),
                 measured, limit, "mm/s2"});
}

void SpeedWatch::come_to_rest() {
  if (next_sample_ != never) sample_up_to(next_sample_ + period_ * ring_.size());
  forget();
}

void SpeedWatch::forget() {
  end_feed_episode();
  end_acceleration_episode();
  for (std::size_t motor = 0; motor < motor_count; ++motor) end_motor_episode(motor);
  corners_.clear();
  next_sample_ = never;
}

}  // namespace stepbench::harness::checks
