// The machine's states. Each is built when it is entered, and destroyed when it is left.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>

#include "core/link/probe.hpp"
#include "core/machine/events.hpp"
#include "core/machine/line_runner.hpp"
#include "core/machine/safety.hpp"
#include "core/motion/stepper.hpp"
#include "core/motion/tracker.hpp"
#include "core/queue/conveyor.hpp"

namespace stepbench::core::machine {

using StateName = probe::State;

// What the states work with.
struct Services {
  EventQueue& events;
  LineRunner& lines;
  Safety& safety;
  queue::Conveyor& conveyor;
  motion::Stepper& stepper;
  motion::Tracker& tracker;
  const std::atomic<bool>& hold_wanted;
};

class State {
 public:
  explicit State(const Services& services) : services_(services) {}

  virtual void enter() {}
  // Returns the state to be in afterwards.
  virtual StateName on_event(Event event) = 0;
  virtual void exit() {}

 protected:
  ~State() = default;

  const Services& services_;
};

class StateMachine {
 public:
  // Idle at first.
  explicit StateMachine(const Services& services);

  void on_event(Event event) { change_to(state_->on_event(event)); }
  void change_to(StateName name);
  StateName name() const { return name_; }

 private:
  struct alignas(State) Slot {
    std::array<std::byte, sizeof(State)> bytes;
  };

  void enter(State* state, StateName name);
  State* build(StateName name);

  Services services_;
  // Only the outgoing state and the incoming one are ever alive.
  std::array<Slot, 2> slots_{};
  std::size_t free_slot_ = 0;
  State* state_ = nullptr;
  StateName name_ = StateName::idle;
};

}  // namespace stepbench::core::machine
