// What the machine asks of a module, and what it gives one to work with.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/gcode/handler.hpp"
#include "core/link/settings_block.hpp"
#include "core/motion/motor_pins.hpp"
#include "core/motion/stepper.hpp"
#include "core/motion/toolpath.hpp"
#include "core/queue/conveyor.hpp"

namespace stepbench::core::modules {

using gcode::Command;
using gcode::Outcome;
using gcode::Reply;

inline constexpr std::uint32_t fast_clock_hz = 200;
inline constexpr std::uint32_t clock_ms = 25;

class Supervisor {
 public:
  // From any context: cuts the steps and all outputs at once. Both texts must outlive the call.
  virtual void halt(std::string_view cause, std::string_view subject = {}) = 0;

 protected:
  ~Supervisor() = default;
};

struct Context {
  const settings::Block& settings;
  queue::Conveyor& conveyor;
  motion::Stepper& stepper;
  motion::MotorPins& motor_pins;
  motion::Toolpath& toolpath;
  Supervisor& supervisor;
};

// A module is built from a Context. One whose pins are not connected ignores every command.
class Module : public gcode::Handler {
 public:
  // In the event clock's interrupt, at fast_clock_hz.
  virtual void on_fast_clock() {}
  // In the interrupt of the timer that the module has to itself, if it has one.
  virtual void on_timer() {}
  // In any context, with interrupts masked: a halt. Make the outputs safe, and no more.
  virtual void cut() {}

  // In the event loop: every clock_ms, when a delay is over, and once a halt has emptied the queue.
  virtual void on_clock() {}
  virtual void on_delay() {}
  virtual void after_halt() {}

 protected:
  ~Module() = default;
};

}  // namespace stepbench::core::modules
