// Takes lines from the link, runs them, answers them, and reports when they are over.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/gcode/dispatcher.hpp"
#include "core/link/link.hpp"
#include "core/machine/completions.hpp"
#include "core/machine/events.hpp"
#include "core/queue/conveyor.hpp"

namespace stepbench::core::machine {

class LineRunner {
 public:
  LineRunner(link::Link& link, queue::Conveyor& conveyor, EventQueue& events,
             std::span<gcode::Handler* const> handlers)
      : link_(link), conveyor_(conveyor), events_(events), dispatcher_(handlers) {}

  // Gets on with at most one line. A refused line is answered once the moves before it are over,
  // and only then gives `refused`. A line that the filter stops gets `denial` as its error, or else
  // a plain "!!".
  gcode::Outcome work(gcode::Dispatcher::Filter filter = nullptr, std::string_view denial = {});

  void report_completions();
  // At a halt. A host that has itself asked for the halt expects no answer to the line in hand.
  void abandon(bool answer);
  // The lines whose moves a halt has dropped are never reported as over.
  void forget_completions() { completions_.clear(); }

 private:
  bool take_line();
  void accept();
  void reject(std::string_view text);
  void reject_for(std::string_view reason);

  link::Link& link_;
  queue::Conveyor& conveyor_;
  EventQueue& events_;
  gcode::Dispatcher dispatcher_;
  Completions completions_;
  std::uint32_t number_ = 0;
  bool has_line_ = false;
  bool refusing_ = false;
};

}  // namespace stepbench::core::machine
