#include "core/machine/line_runner.hpp"

#include "core/lpc1769/trace.hpp"

namespace stepbench::core::machine {

using gcode::Outcome;

Outcome LineRunner::work(gcode::Dispatcher::Filter filter, std::string_view denial) {
  if (!has_line_ && !take_line()) return Outcome::done;
  const Outcome outcome = refusing_ ? Outcome::refused : dispatcher_.run(filter);
  switch (outcome) {
    case Outcome::done: accept(); break;
    case Outcome::ignored: denial.empty() ? reject("!!") : reject_for(denial); break;
    case Outcome::refused:
      refusing_ = true;
      if (!conveyor_.drain()) return Outcome::blocked;
      report_completions();
      reject_for(dispatcher_.reply().detail.view());
      break;
    case Outcome::working: break;
    default: return outcome;
  }
  events_.post(Event::work_left);
  return outcome;
}

bool LineRunner::take_line() {
  const std::optional<link::Line> line = link_.take_line();
  if (!line) return false;
  has_line_ = true;
  refusing_ = false;
  number_ = line->number;
  trace::write(probe::Channel::line_taken, number_);
  dispatcher_.begin(line->text);
  return true;
}

void LineRunner::accept() {
  const gcode::Reply& reply = dispatcher_.reply();
  if (!reply.preface.view().empty()) link_.say(reply.preface.view());
  link_.answer_ok(reply.detail.view());
  has_line_ = false;
  if (link_.completions_wanted()) completions_.add(number_, conveyor_.queued());
}

void LineRunner::reject(std::string_view text) {
  link_.answer_error(text);
  has_line_ = false;
}

void LineRunner::reject_for(std::string_view reason) {
  reject((link::Text() << "Error: " << reason).view());
}

void LineRunner::report_completions() {
  if (const auto line = completions_.take(conveyor_.finished())) link_.report_completed(*line);
}

void LineRunner::abandon(bool answer) {
  if (has_line_ && answer) reject("!!");
  has_line_ = false;
  link_.abandon_input();
}

}  // namespace stepbench::core::machine
