// All parts of the firmware, wired together, and its event loop.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

#include "core/gcode/coordinates.hpp"
#include "core/gcode/moves.hpp"
#include "core/gcode/tuning.hpp"
#include "core/link/link.hpp"
#include "core/machine/events.hpp"
#include "core/machine/line_runner.hpp"
#include "core/machine/module_set.hpp"
#include "core/machine/reports.hpp"
#include "core/machine/safety.hpp"
#include "core/machine/states.hpp"
#include "core/motion/planner.hpp"
#include "core/motion/toolpath.hpp"
#include "core/motion/tracker.hpp"

namespace stepbench::core::machine {

class Machine final : link::Listener, queue::Conveyor::Listener, gcode::Handler {
 public:
  // With interrupts masked.
  explicit Machine(std::span<std::uint8_t> queue_memory);

  void run_once();

  // The interrupts.
  void on_step_timer() { stepper_.on_interrupt(); }
  void on_tone_timer() { modules_.beeper.on_timer(); }
  void on_switch_timer() { modules_.switches.on_timer(); }
  void on_delay_timer();
  void on_uart() { link_.on_interrupt(); }
  void on_fast_clock();

  // For code that makes records of its own.
  queue::Conveyor& conveyor() { return conveyor_; }

 private:
  static constexpr std::size_t own_handlers = 6;
  using Handlers =
      std::array<gcode::Handler*, own_handlers +
                                      std::tuple_size_v<decltype(ModuleSet::first_handlers)> +
                                      std::tuple_size_v<decltype(ModuleSet::last_handlers)>>;

  Handlers list_handlers();
  void on_halt();
  void on_clock();
  void warn_of_rate_limits();

  gcode::Outcome handle(const gcode::Command& command, gcode::Reply& reply) override;
  void on_realtime(link::Realtime command) override;
  void on_link_activity() override { events_.post(Event::link); }
  void on_host_silent() override { safety_.halt("the host has gone silent"); }
  link::Telemetry telemetry() const override;
  void on_records_finished() override { events_.post(Event::records_finished); }

  settings::Block settings_;
  std::string_view settings_problem_;
  EventQueue events_;
  std::atomic<bool> hold_wanted_ = false;
  std::atomic<std::uint32_t> fast_ticks_ = 0;
  std::uint32_t tracked_ms_ = 0;
  std::uint32_t clocks_to_reset_ = 0;
  motion::Motors warned_ = 0;

  queue::ActionQueue queue_;
  queue::Conveyor conveyor_{queue_, *this};
  motion::MotorPins motor_pins_{settings_};
  motion::Stepper stepper_{settings_, motor_pins_, conveyor_};
  motion::Planner planner_{settings_.motion, queue_, conveyor_, stepper_};
  motion::Toolpath toolpath_{settings_, planner_, stepper_, motor_pins_};
  motion::Tracker tracker_{stepper_, toolpath_.geometry()};

  gcode::Coordinates coordinates_{toolpath_};
  gcode::Moves moves_{settings_, toolpath_, conveyor_, coordinates_};
  gcode::Tuning tuning_{settings_, toolpath_};
  Reports reports_{settings_, toolpath_, tracker_, coordinates_, moves_};
  Safety safety_{events_, conveyor_, stepper_, modules_};
  ModuleSet modules_{{settings_, conveyor_, stepper_, motor_pins_, toolpath_, safety_}};
  Handlers handlers_ = list_handlers();

  link::Link link_{*this, settings_};
  LineRunner lines_{link_, conveyor_, events_, handlers_};
  StateMachine states_{{events_, lines_, safety_, conveyor_, stepper_, tracker_, hold_wanted_}};
};

}  // namespace stepbench::core::machine
