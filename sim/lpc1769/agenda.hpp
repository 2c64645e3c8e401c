// The chip's own events. They are kept outside the SystemC kernel so that the CPU can run ahead of
// it, at a few instructions an event.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "sim/lpc1769/clock.hpp"

namespace stepbench::sim {

class Agenda;

// Has at most one event to come.
class EventSource {
 public:
  explicit EventSource(Agenda& agenda);
  virtual ~EventSource() = default;
  EventSource(const EventSource&) = delete;
  EventSource& operator=(const EventSource&) = delete;

 protected:
  // Replaces the event to come; `never` cancels it.
  void schedule(Cycles time);
  Cycles scheduled() const { return due_; }
  // The event is no longer scheduled when this is called.
  virtual void on_event(Cycles /*now*/) {}

 private:
  friend class Agenda;
  Agenda& agenda_;
  Cycles due_ = never;
  // Its neighbours in the agenda's list, while it has an event and is not the recent one.
  EventSource* earlier_ = this;
  EventSource* later_ = this;
};

// One source, the step timer, makes nearly all events. So the source that was scheduled last is
// kept apart from the sorted list of the rest, and scheduling it again needs no search.
class Agenda {
 public:
  Cycles next() const { return next_; }

  // Runs all events up to and including `now`, in time order.
  void advance_to(Cycles now) {
    while (next_ <= now) {
      const Cycles time = next_;
      if (time == rest_due_) single_out(*ends_.later_);
      recent_->due_ = never;
      next_ = rest_due_;
      recent_->on_event(time);
    }
  }

 private:
  friend class EventSource;

  void schedule(EventSource& source, Cycles time) {
    if (&source != recent_) [[unlikely]] {
      if (time == source.due_) return;
      single_out(source);
    }
    source.due_ = time;
    next_ = std::min(time, rest_due_);
  }

  [[gnu::noinline]] void single_out(EventSource& source) {
    source.earlier_->later_ = source.later_;
    source.later_->earlier_ = source.earlier_;
    source.earlier_ = source.later_ = &source;
    EventSource& last = *std::exchange(recent_, &source);
    if (last.due_ != never) {
      EventSource* later = ends_.later_;
      while (later->due_ <= last.due_) later = later->later_;
      last.later_ = later;
      last.earlier_ = std::exchange(later->earlier_, &last);
      last.earlier_->later_ = &last;
    }
    rest_due_ = ends_.later_->due_;
  }

  Cycles next_ = never;
  Cycles rest_due_ = never;
  EventSource ends_{*this};  // closes the list to a ring, and is never due
  EventSource* recent_ = &ends_;
};

// An event for an owner that has several.
class Alarm final : public EventSource {
 public:
  Alarm(Agenda& agenda, std::function<void(Cycles)> action)
      : EventSource(agenda), action_(std::move(action)) {}

  using EventSource::schedule;
  using EventSource::scheduled;

 private:
  void on_event(Cycles now) override { action_(now); }

  std::function<void(Cycles)> action_;
};

inline EventSource::EventSource(Agenda& agenda) : agenda_(agenda) {}
inline void EventSource::schedule(Cycles time) { agenda_.schedule(*this, time); }

}  // namespace stepbench::sim
