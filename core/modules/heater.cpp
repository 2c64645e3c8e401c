#include "core/modules/heater.hpp"

#include <algorithm>
#include <cmath>

#include "core/lpc1769/adc.hpp"

namespace stepbench::core::modules {
namespace {

constexpr float pull_up_ohm = 4700;
constexpr float zero_c_in_k = 273.15F;
// Readings this near either end are an open or a shorted sensor.
constexpr std::uint32_t fault_margin = 8;
constexpr float near_target_c = 1;
// One count of the ADC within one period would otherwise swing the D term from off to full.
constexpr float smoothing_s = 1;
constexpr float full_output = 255;

}  // namespace

void Heater::set_target(float target_c) {
  target_c = std::clamp(target_c, 0.0F, config_->max_temperature_c);
  if (target_c == target_c_) return;
  target_c_ = target_c;
  reached_ = false;
  heating_s_ = 0;
  if (target_c > 0) return;
  integral_ = 0;
  duty_ = 0;
}

bool Heater::hot_enough() const {
  return target_c_ == 0 || (sensor_works_ && temperature_c_ >= target_c_ - near_target_c);
}

std::string_view Heater::update(std::uint32_t reading, float period_s) {
  measure(reading, period_s);
  const std::string_view fault = find_fault(period_s);
  if (!fault.empty()) set_target(0);
  if (target_c_ > 0) control(period_s);
  return fault;
}

void Heater::measure(std::uint32_t reading, float period_s) {
  const bool worked = sensor_works_;
  has_reading_ = true;
  sensor_works_ = reading > fault_margin && reading < adc::full_scale - fault_margin;
  if (sensor_works_ && reading != reading_) {
    const float ohm =
        pull_up_ohm * static_cast<float>(reading) / static_cast<float>(adc::full_scale - reading);
    const float per_k = 1 / (25 + zero_c_in_k) + std::log(ohm / config_->r25_ohm) / config_->beta;
    temperature_c_ = 1 / per_k - zero_c_in_k;
  }
  reading_ = reading;
  smooth_c_ += (temperature_c_ - smooth_c_) * (worked ? period_s / smoothing_s : 1);
}

std::string_view Heater::find_fault(float period_s) {
  if (sensor_works_ && temperature_c_ > config_->max_temperature_c) return "over its max_temp";
  if (target_c_ == 0) return {};
  if (!sensor_works_) return "thermistor open or shorted";

  const float distance_c = std::abs(temperature_c_ - target_c_);
  reached_ = reached_ || distance_c <= near_target_c;
  if (reached_) {
    const bool ran_away = config_->runaway_range_c > 0 && distance_c > config_->runaway_range_c;
    return ran_away ? "temperature runaway" : std::string_view{};
  }
  if (temperature_c_ < target_c_) heating_s_ += period_s;
  const float timeout_s = config_->runaway_heating_timeout_s;
  return timeout_s > 0 && heating_s_ > timeout_s ? "too slow to heat" : std::string_view{};
}

void Heater::control(float period_s) {
  const float most = config_->max_duty * full_output;
  const float error_c = target_c_ - temperature_c_;
  const float rise_c_s = (temperature_c_ - smooth_c_) / smoothing_s;
  const float output = config_->p_factor * error_c + integral_ - config_->d_factor * rise_c_s;
  // The sum would otherwise grow all through the warm-up, and overshoot the target.
  if (output < most || error_c < 0) {
    integral_ = std::clamp(integral_ + config_->i_factor * error_c * period_s, 0.0F, most);
  }
  duty_ = duty_of(std::min(output, most) / full_output);
}

}  // namespace stepbench::core::modules
