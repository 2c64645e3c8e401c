#include "sim/plant/heater.hpp"

#include <cmath>

namespace stepbench::sim {

using harness::Cycles;

Heater::Heater(const core::settings::Heater& wiring)
    : body_(wiring.set_m_code == 140 ? bed : hot_end),
      beta_(wiring.beta),
      r25_ohm_(wiring.r25_ohm) {}

void Heater::catch_up(Cycles now) {
  constexpr double step_s = harness::to_seconds(step);
  for (; step_end_ <= now; step_end_ += step) {
    if (on_) on_time_ += step_end_ - time_;
    const double gained_j = body_.power_w * harness::to_seconds(on_time_);
    const double lost_j = body_.loss_w_per_k * (block_c_ - room_c) * step_s;
    block_c_ += (gained_j - lost_j) / body_.capacity_j_per_k;
    sensor_c_ += (block_c_ - sensor_c_) * step_s / body_.sensor_lag_s;
    time_ = step_end_;
    on_time_ = 0;
    share_.reset();
  }
  if (on_) on_time_ += now - time_;
  time_ = now;
}

void Heater::set_power(bool on, Cycles now) {
  if (on == on_ || stuck_) return;
  catch_up(now);
  on_ = on;
}

void Heater::stick_power(bool on, Cycles now) {
  catch_up(now);
  on_ = on;
  stuck_ = true;
}

double Heater::temperature_c(Cycles now) {
  catch_up(now);
  return sensor_c_;
}

double Heater::sensor_share(Cycles now) {
  constexpr double pull_up_ohm = 4700;
  constexpr double zero_c_in_k = 273.15;
  if (broken_share_) return *broken_share_;
  catch_up(now);
  if (!share_) {
    const double ohm =
        r25_ohm_ * std::exp(beta_ * (1 / (sensor_c_ + zero_c_in_k) - 1 / (25 + zero_c_in_k)));
    share_ = ohm / (ohm + pull_up_ohm);
  }
  return *share_;
}

}  // namespace stepbench::sim
