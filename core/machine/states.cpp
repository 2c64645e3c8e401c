#include "core/machine/states.hpp"

#include <new>
#include <type_traits>

#include "core/lpc1769/trace.hpp"

namespace stepbench::core::machine {
namespace {

// Works on the lines, and returns the state that fits what they have led to.
StateName after_work(const Services& services) {
  switch (services.lines.work()) {
    case gcode::Outcome::waiting: return StateName::waiting;
    case gcode::Outcome::homing: return StateName::homing;
    case gcode::Outcome::refused: services.safety.halt({Safety::Source::line}); break;
    default: break;
  }
  return services.conveyor.idle() ? StateName::idle : StateName::running;
}

// Idle, running, or waiting for a time or a temperature: all take lines, and all can be held.
class Working final : public State {
 public:
  using State::State;

  StateName on_event(Event /*event*/) override {
    return services_.hold_wanted ? StateName::holding : after_work(services_);
  }
};

// The motion brakes and stands, while lines still fill the queue.
class Holding final : public State {
 public:
  using State::State;

  void enter() override { services_.stepper.hold(); }

  StateName on_event(Event /*event*/) override {
    const StateName otherwise = after_work(services_);
    return services_.hold_wanted ? StateName::holding : otherwise;
  }

  void exit() override { services_.stepper.release(); }
};

// A feed hold waits until homing is over.
class HomingAxes final : public State {
 public:
  using State::State;

  StateName on_event(Event /*event*/) override { return after_work(services_); }
};

// Nothing moves. Only reports, and what switches tools off or ends the halt, are taken.
class Alarm final : public State {
 public:
  using State::State;

  void enter() override { services_.events.post(Event::work_left); }

  StateName on_event(Event /*event*/) override {
    services_.lines.work(&Safety::allowed_while_halted, services_.safety.lock_reason());
    return services_.safety.halted() ? StateName::alarm : StateName::idle;
  }
};

template <class Kind, class Slot>
State* build_in(Slot& slot, const Services& services) {
  static_assert(sizeof(Kind) <= sizeof slot && std::is_trivially_destructible_v<Kind>);
  return new (&slot) Kind(services);
}

}  // namespace

StateMachine::StateMachine(const Services& services) : services_(services) {
  enter(build(StateName::idle), StateName::idle);
}

void StateMachine::change_to(StateName name) {
  if (name == name_) return;
  State* incoming = build(name);
  state_->exit();
  enter(incoming, name);
}

void StateMachine::enter(State* state, StateName name) {
  state_ = state;
  name_ = name;
  services_.tracker.set_activity(name);
  trace::write(probe::Channel::state, static_cast<std::uint32_t>(name));
  state_->enter();
}

State* StateMachine::build(StateName name) {
  Slot& slot = slots_[free_slot_];
  free_slot_ = 1 - free_slot_;
  switch (name) {
    case StateName::holding: return build_in<Holding>(slot, services_);
    case StateName::homing: return build_in<HomingAxes>(slot, services_);
    case StateName::alarm: return build_in<Alarm>(slot, services_);
    default: return build_in<Working>(slot, services_);
  }
}

}  // namespace stepbench::core::machine
