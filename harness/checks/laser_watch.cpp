#include "harness/checks/laser_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace stepbench::harness::checks {
namespace {

// One of the 254 levels of power, and the PWM's own resolution.
constexpr double power_tolerance = 0.006;
// One stride is a rough measure of the speed: steps from a fixed tick come up to a tick apart.
constexpr Cycles stride_jitter = 12 * cycles_per_us;
constexpr double least_speed_share = 0.9;

}  // namespace

LaserWatch::LaserWatch(const ToolContext& context, const LaserConfig& config, Tally& tally)
    : context_(context),
      config_(config),
      tally_(tally),
      late_(from_ms(context.limits.output_late_ms)) {}

void LaserWatch::on_level(Cycles time, double duty) {
  tally_.count_change();
  if (lit_since_ != never && time - lit_since_ > longest_lit_) {
    longest_lit_ = time - lit_since_;
    longest_lit_from_ = lit_since_;
  }
  lit_since_ = duty > 0 ? std::min(lit_since_, time) : never;
  duty_ = duty;
  written_ = std::min(written_, time);
}

void LaserWatch::on_enter(const Segment& segment, Cycles time) {
  const Move& move = *segment.move;
  const Cycles slowest = segment.slowest_stride();
  check_rest(time, std::max(slowest, slowest_stride_));
  if (move.laser_power != burn_.power) {
    // After a rest, the move began at some time before its first step.
    const bool rested = time - last_stride_ > slowest && burn_.power == 0;
    change_due_ = !rested ? last_stride_ : written_ == never ? time : never;
  }
  while (!earlier_.empty() && earlier_.front().shows_until < time) earlier_.pop_front();
  burn_.shows_until = time + late_;
  earlier_.push_back(burn_);
  burn_ = {move.laser_power, move.speed_mm_s, move.acceleration_mm_s2};
  slowest_stride_ = slowest;
  line_ = segment.line;
  reported_ = false;
}

void LaserWatch::on_stride(const Segment& segment, Cycles time, std::int64_t done) {
  check_rest(time, slowest_stride_);
  const Cycles interval = time - std::exchange(last_stride_, time);
  // The longer of two, so that a step that comes early does not ask for more power.
  const Cycles slower = std::max(interval, std::exchange(last_interval_, interval));
  const bool fitting = fits(burn_, segment.stride_mm, slower);
  if (change_due_ != never) measure_skew(time, fitting, done);
  written_ = never;
  if (fitting || done >= segment.strides || reported_) return;
  const bool only_late = std::ranges::any_of(earlier_, [&](const Burn& burn) {
    return burn.shows_until >= time && fits(burn, segment.stride_mm, slower);
  });
  if (only_late) return;
  reported_ = true;
  const double asked = duty_for(burn_.power);
  context_.findings.add_if_placed(
      "output_order", "", {time, line_},
      {fmt::format("laser was at {:.0f}% in a move that asks for {:.0f}%", duty_ * 100,
                   asked * 100),
       duty_ * 100, asked * 100, "%"});
}

double LaserWatch::duty_for(double power) const {
  if (power <= 0) return 0;
  return config_.minimum_power + (config_.maximum_power - config_.minimum_power) * power;
}

bool LaserWatch::fits(const Burn& burn, double stride_mm, Cycles interval) const {
  if (duty_ > duty_for(burn.power) + power_tolerance) return false;
  if (duty_ >= duty_for(burn.power) - power_tolerance) return true;
  if (!config_.proportional || interval == never) return config_.proportional;
  const double speed_mm_s = stride_mm / to_seconds(interval + stride_jitter) -
                            burn.acceleration_mm_s2 * to_seconds(late_ + interval);
  const double share = least_speed_share * std::min(1.0, speed_mm_s / burn.speed_mm_s);
  return duty_ >= duty_for(burn.power * share) - power_tolerance;
}

void LaserWatch::check_rest(Cycles time, Cycles slowest_stride) {
  if (lit_since_ != never) {
    if (time - lit_since_ > longest_lit_) {
      longest_lit_ = time - lit_since_;
      longest_lit_from_ = lit_since_;
    }
    lit_since_ = time;
  }
  const Cycles lit = std::exchange(longest_lit_, 0);
  // The end of one move and the start of the next may each be a step from where we take them to be.
  const Cycles limit = 2 * slowest_stride + late_;
  if (lit <= limit) return;
  context_.findings.add_if_placed(
      "output_order", "", {longest_lit_from_, line_},
      {fmt::format("laser was on for {} with the tool at rest", time_text(lit)), to_ms(lit),
       to_ms(limit), "ms"});
}

// The power's change is the first write after which the duty fits.
void LaserWatch::measure_skew(Cycles time, bool fitting, std::int64_t done) {
  if (!fitting) return;
  if (written_ != never) tally_.add_skew(change_due_, std::min(written_, time), line_);
  if (written_ != never || done > 1) change_due_ = never;
}

void LaserWatch::finish(Cycles time) { check_rest(time, slowest_stride_); }

void LaserWatch::restart(Cycles time, double duty) {
  duty_ = duty;
  lit_since_ = duty > 0 ? time : never;
  longest_lit_ = 0;
  burn_ = {};
  earlier_.clear();
  last_interval_ = change_due_ = written_ = never;
}

}  // namespace stepbench::harness::checks
