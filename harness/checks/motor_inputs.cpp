#include "harness/checks/motor_inputs.hpp"

namespace stepbench::harness::checks {
namespace {

// A firmware that makes an inverted STEP an output before it sets its idle level gives an edge,
// which is harmless while the driver is off.
constexpr Cycles set_up_time = 10 * cycles_per_ms;

CheckerSetup checker_setup(const Scenario& scenario) {
  CheckerSetup setup{.ticks_per_second = cycles_per_second, .drivers = scenario.drivers};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    setup.step_inverted[motor] = scenario.machine.motors[motor].step.inverted;
  }
  return setup;
}

}  // namespace

MotorInputs::MotorInputs(const Scenario& scenario)
    : motors_(scenario.machine.motors), checker_(checker_setup(scenario)) {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const MotorConfig& config = motors_[motor];
    if (!config.present()) continue;
    wiring_[config.step.port].steps |= config.step.mask();
    wiring_[config.step.port].motors[config.step.bit] |= 1U << motor;
    for (const Pin& pin : {config.dir, config.enable}) wiring_[pin.port].others |= pin.mask();
    if (scenario.drivers[motor].active_edge == ActiveEdge::falling) falling_ |= 1U << motor;
  }
}

void MotorInputs::read_all(const Ports& ports) {
  const MotorPins before = pins_;
  pins_ = {.time = before.time};
  toggled_ = 0;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const MotorConfig& config = motors_[motor];
    if (!config.present()) continue;
    const unsigned bit = 1U << motor;
    const bool high = ports.is_high(config.step);
    const bool negative = config.dir.connected && ports.is_high(config.dir) != config.dir.inverted;
    const bool enabled =
        !config.enable.connected || (ports.drives(config.enable) && !ports.is_on(config.enable));
    if (high) pins_.step |= bit;
    if (ports.is_high(config.dir)) pins_.dir |= bit;
    if (negative) pins_.negative |= bit;
    if (enabled) pins_.enabled |= bit;
    others_[motor] = (negative ? dir_is_negative : 0) | (enabled ? driver_is_enabled : 0);

    const bool driven = ports.drives(config.step);
    const bool was_driven = (driven_ & bit) != 0;
    driven_ = driven ? driven_ | bit : driven_ & ~bit;
    if (!driven || !was_driven) {
      settling_ |= bit;
      driven_since_[motor] = pins_.time;
    } else if (enabled || pins_.time > driven_since_[motor] + set_up_time) {
      settling_ &= ~bit;
    }

    const unsigned step_changed = (pins_.step ^ before.step) & bit;
    const unsigned others_changed =
        ((pins_.negative ^ before.negative) | (pins_.enabled ^ before.enabled)) & bit;
    if ((settling_ & bit) != 0) {
      checker_.settle(motor, pins_.time, others_[motor] | (high ? step_is_high : 0));
    } else {
      toggled_ |= step_changed | others_changed;
      pins_.stepped |= step_changed & (pins_.step ^ falling_);
    }
    // A motor that the firmware does not drive must not keep the others off the quick way.
    if (!driven) settling_ &= ~bit;
  }
}

}  // namespace stepbench::harness::checks
