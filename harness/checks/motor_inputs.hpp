// Turns the levels of the chip's ports into those of the drivers' inputs, for the checker.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "harness/checker/checker.hpp"
#include "harness/checks/judge.hpp"

namespace stepbench::harness::checks {

inline constexpr std::size_t port_count = 5;

// The ports as their last edges left them.
struct Ports {
  std::array<std::uint32_t, port_count> levels{};
  std::array<std::uint32_t, port_count> driven{};

  bool drives(const Pin& pin) const { return (driven[pin.port] & pin.mask()) != 0; }
  bool is_high(const Pin& pin) const { return (levels[pin.port] & pin.mask()) != 0; }
  // With any inversion undone. What the chip does not drive is off.
  bool is_on(const Pin& pin) const { return drives(pin) && is_high(pin) != pin.inverted; }
};

class MotorInputs {
 public:
  explicit MotorInputs(const Scenario& scenario);

  // `changed` are the pins of the edge's port with a new level, and `turned` those that began or
  // ceased to be outputs. Returns whether any input of a driver is new; pins() then holds them.
  bool read(const Ports& ports, const PortEdge& edge, std::uint32_t changed, std::uint32_t turned) {
    const Wiring& wiring = wiring_[edge.port];
    const std::uint32_t steps = changed & wiring.steps & edge.driven;
    const std::uint32_t others =
        (changed & wiring.others) | (turned & (wiring.steps | wiring.others));
    if ((steps | others) == 0) return false;
    pins_.time = edge.time;
    if (others != 0 || settling_ != 0) [[unlikely]] {
      read_all(ports);
      return true;
    }
    unsigned toggled = 0;
    for (std::uint32_t bits = steps; bits != 0; bits &= bits - 1) {
      toggled |= wiring.motors[std::countr_zero(bits)];
    }
    toggled_ = toggled;
    pins_.step ^= toggled_;
    pins_.stepped = toggled_ & (pins_.step ^ falling_);
    return true;
  }
  const MotorPins& pins() const { return pins_; }

  // Gives the checker what read() found.
  void check(std::uint32_t line) {
    for (unsigned motors = toggled_; motors != 0; motors &= motors - 1) {
      const std::size_t motor = std::countr_zero(motors);
      checker_.edge(motor, pins_.time, others_[motor] | (pins_.step >> motor & 1), line);
    }
  }
  Checker& checker() { return checker_; }

 private:
  struct Wiring {
    std::uint32_t steps = 0;
    std::uint32_t others = 0;
    std::array<std::uint8_t, 32> motors{};  // of each STEP pin
  };

  void read_all(const Ports& ports);

  const PerMotor<MotorConfig>& motors_;
  Checker checker_;
  std::array<Wiring, port_count> wiring_{};
  unsigned falling_ = 0;  // the motors that step on the falling edge

  MotorPins pins_{};
  unsigned toggled_ = 0;
  PerMotor<MotorLevels> others_{};  // all but STEP
  unsigned driven_ = 0;             // the motors whose STEP is an output
  unsigned settling_ = 0;           // those for which it has only just become one
  PerMotor<Cycles> driven_since_{};
};

}  // namespace stepbench::harness::checks
