// A heated block that loses heat to the room, and the thermistor that follows it.
#pragma once

#include <optional>

#include "core/link/settings_block.hpp"
#include "harness/base/time.hpp"

namespace stepbench::sim {

class Heater {
 public:
  static constexpr double room_c = 25;

  // What M140 sets is a bed; any other is a hot end.
  explicit Heater(const core::settings::Heater& wiring);

  void set_power(bool on, harness::Cycles now);
  // Faults. The power stays on (a shorted MOSFET) or off (a broken wire) whatever the pin says.
  void stick_power(bool on, harness::Cycles now);
  void break_sensor(bool open) { broken_share_ = open ? 1 : 0; }

  // At the thermistor.
  double temperature_c(harness::Cycles now);
  // The voltage across it, as a share of the ADC's reference.
  double sensor_share(harness::Cycles now);

 private:
  struct Body {
    double power_w;
    double capacity_j_per_k;
    double loss_w_per_k;
    double sensor_lag_s;
  };
  static constexpr Body hot_end{40, 12, 0.1, 1.5};
  static constexpr Body bed{220, 350, 1.5, 3};
  // Heat is worked out in fixed steps, so that it does not depend on when anyone looks.
  static constexpr harness::Cycles step = 20 * harness::cycles_per_ms;

  void catch_up(harness::Cycles now);

  Body body_;
  double beta_;
  double r25_ohm_;
  bool on_ = false;
  bool stuck_ = false;
  std::optional<double> broken_share_;
  std::optional<double> share_;  // of `sensor_c_`, once asked for
  double block_c_ = room_c;
  double sensor_c_ = room_c;
  harness::Cycles time_ = 0;
  harness::Cycles step_end_ = step;
  harness::Cycles on_time_ = 0;  // in this step
};

}  // namespace stepbench::sim
