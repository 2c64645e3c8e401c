// The halt: who may ask for it, what it cuts at once, and how it ends (M112, M999, $X).
#pragma once

#include <atomic>
#include <string_view>

#include "core/gcode/handler.hpp"
#include "core/machine/events.hpp"
#include "core/machine/module_set.hpp"
#include "core/modules/module.hpp"

namespace stepbench::core::machine {

class Safety final : public modules::Supervisor, public gcode::Handler {
 public:
  // A line's own answer tells the host of a halt that the line caused.
  enum class Source : std::uint8_t { machine, host, line };

  struct Cause {
    Source source = Source::machine;
    std::string_view text;
    std::string_view subject;
  };

  // The modules need not be built yet.
  Safety(EventQueue& events, queue::Conveyor& conveyor, motion::Stepper& stepper,
         ModuleSet& modules)
      : events_(events), conveyor_(conveyor), stepper_(stepper), modules_(modules) {}

  void halt(std::string_view cause, std::string_view subject = {}) override {
    halt({Source::machine, cause, subject});
  }
  // From any context. Only the host is answered again while the machine is already halted.
  void halt(const Cause& cause);
  // From now on nothing ends the halt but a reset.
  void lock(std::string_view reason);

  gcode::Outcome handle(const gcode::Command& command, gcode::Reply& reply) override;

  bool halted() const { return halted_.load(std::memory_order_relaxed); }
  // For the event loop, at Event::halt.
  Cause take_cause();
  std::string_view lock_reason() const { return lock_; }
  static bool allowed_while_halted(const gcode::Command& command);

 private:
  EventQueue& events_;
  queue::Conveyor& conveyor_;
  motion::Stepper& stepper_;
  ModuleSet& modules_;
  std::atomic<bool> halted_ = false;
  bool cause_waits_ = false;
  Cause cause_;
  std::string_view lock_;
};

}  // namespace stepbench::core::machine
