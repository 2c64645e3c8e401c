// Sees which axes reach their endstops while they home.
#pragma once

#include <array>
#include <cstddef>

#include "harness/checks/motor_inputs.hpp"
#include "harness/config/machine.hpp"

namespace stepbench::harness::checks {

class EndstopWatch {
 public:
  explicit EndstopWatch(const Machine& machine) : machine_(machine) {}

  void begin(const Ports& ports) {
    reached_ = {};
    read(ports);
  }
  void read(const Ports& ports) {
    for (std::size_t axis = 0; axis < reached_.size(); ++axis) {
      const Pin& pin = machine_.endstops[axis].homing_pin();
      reached_[axis] = reached_[axis] || ports.is_high(pin) != pin.inverted;
    }
  }
  // Whether it has a switch to home to, which has not been pressed since begin().
  bool missed(std::size_t axis) const {
    return machine_.endstops[axis].homing_pin().connected && !reached_[axis];
  }

 private:
  const Machine& machine_;
  std::array<bool, 3> reached_{};
};

}  // namespace stepbench::harness::checks
