// The modules of this build. The linker drops the code of those that are left out.
#pragma once

#include <array>
#include <tuple>
#include <type_traits>

#include "core/machine/options.hpp"
#include "core/modules/beeper.hpp"
#include "core/modules/dwell.hpp"
#include "core/modules/endstops.hpp"
#include "core/modules/extruder.hpp"
#include "core/modules/kill_button.hpp"
#include "core/modules/laser.hpp"
#include "core/modules/module.hpp"
#include "core/modules/motor_current.hpp"
#include "core/modules/motor_enable.hpp"
#include "core/modules/spindle.hpp"
#include "core/modules/switches.hpp"
#include "core/modules/temperature.hpp"
#include "core/modules/watchdog.hpp"

namespace stepbench::core::machine {

class LeftOut final : public modules::Module {
 public:
  explicit LeftOut(const modules::Context& /*context*/) {}
};

template <int Built, class Module>
using Optional = std::conditional_t<Built != 0, Module, LeftOut>;

struct ModuleSet {
  // The calls are direct, so one that a module does not override costs nothing.
  template <class Action>
  void for_each(Action action) {
    std::apply([&](auto&... module) { (action(module), ...); },
               std::tie(laser, spindle, temperature, switches, beeper, extruder, endstops,
                        motor_current, motor_enable, dwell, kill_button, watchdog));
  }

  modules::Context context;
  // The first to open PWM1 sets its period, and the laser's matters most.
  Optional<STEPBENCH_WITH_LASER, modules::Laser> laser{context};
  Optional<STEPBENCH_WITH_SPINDLE, modules::Spindle> spindle{context};
  Optional<STEPBENCH_WITH_SWITCH, modules::Switches> switches{context};
  Optional<STEPBENCH_WITH_BEEPER, modules::Beeper> beeper{context};
  Optional<STEPBENCH_WITH_EXTRUDER, modules::Extruder> extruder{context};
  Optional<STEPBENCH_WITH_TEMPERATURE, modules::Temperature> temperature{context};
  Optional<STEPBENCH_WITH_ENDSTOPS, modules::Endstops> endstops{context};
  Optional<STEPBENCH_WITH_MOTOR_CURRENT, modules::MotorCurrent> motor_current{context};
  Optional<STEPBENCH_WITH_MOTOR_ENABLE, modules::MotorEnable> motor_enable{context};
  Optional<STEPBENCH_WITH_DWELL, modules::Dwell> dwell{context};
  Optional<STEPBENCH_WITH_KILL_BUTTON, modules::KillButton> kill_button{context};
  Optional<STEPBENCH_WITH_WATCHDOG, modules::Watchdog> watchdog{context};

  // Commands are offered to these, then to the motion's own handlers, and then to these.
  std::array<gcode::Handler*, 9> first_handlers{&motor_current, &laser,  &spindle,
                                                &switches,      &beeper, &temperature,
                                                &motor_enable,  &dwell,  &extruder};
  std::array<gcode::Handler*, 1> last_handlers{&endstops};
};

}  // namespace stepbench::core::machine
