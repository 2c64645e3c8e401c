// One heater: its thermistor, its PID loop and its safety limits.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/link/settings_block.hpp"
#include "core/lpc1769/duty.hpp"

namespace stepbench::core::modules {

class Heater {
 public:
  Heater() = default;
  explicit Heater(const settings::Heater& config) : config_(&config) {}

  // 0 is off.
  void set_target(float target_c);
  // Takes an ADC reading, `period_s` after the last. Returns the fault to halt for, if any.
  std::string_view update(std::uint32_t reading, float period_s);

  const settings::Heater& config() const { return *config_; }
  bool has_reading() const { return has_reading_; }
  bool sensor_works() const { return sensor_works_; }
  float temperature_c() const { return temperature_c_; }
  float target_c() const { return target_c_; }
  bool hot_enough() const;
  Duty duty() const { return duty_; }

 private:
  void measure(std::uint32_t reading, float period_s);
  std::string_view find_fault(float period_s);
  void control(float period_s);

  const settings::Heater* config_ = nullptr;
  bool has_reading_ = false;
  bool sensor_works_ = false;
  bool reached_ = false;
  std::uint32_t reading_ = 0;
  float temperature_c_ = 0;
  float smooth_c_ = 0;
  float target_c_ = 0;
  float heating_s_ = 0;
  float integral_ = 0;
  Duty duty_ = 0;
};

}  // namespace stepbench::core::modules
