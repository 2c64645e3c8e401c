// The X, Y and Z carriages, or a delta's three, and the switches at the ends of their travel.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/link/settings_block.hpp"
#include "sim/plant/wiring.hpp"

namespace stepbench::sim {

class Carriages {
 public:
  static constexpr std::size_t count = 3;
  // No carriage starts closer to the switch that it homes to.
  static constexpr double least_start_distance_mm = 10;
  // A switch opens this far back from where it closed, so it does not chatter on the spot.
  static constexpr double release_mm = 0.11;
  using Steps = std::array<std::int64_t, count>;
  using DrivePin = std::function<void(const WiredPin&, bool level)>;

  explicit Carriages(const core::settings::Block& wiring);

  // Presses and releases switches. Returns how many steps of each motor it takes, at least, to
  // change one again.
  std::size_t move_to(const Steps& steps, const DrivePin& drive);
  // From where it stood at power-on.
  double travel_mm(std::size_t carriage) const { return travel_mm_[carriage]; }

 private:
  struct Switch {
    WiredPin pin;
    std::size_t carriage;
    double side;     // 1 at the maximum, -1 at the minimum
    double away_mm;  // from where the carriage starts
    bool pressed = false;
  };

  bool corexy_;
  std::array<double, count> steps_per_mm_{};
  std::array<double, count> travel_mm_{};
  std::vector<Switch> switches_;
};

}  // namespace stepbench::sim
