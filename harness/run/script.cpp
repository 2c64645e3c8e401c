#include "harness/run/script.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace stepbench::harness {

Script::Script(const Scenario& scenario, const JobSurvey& job) {
  for (const Event& event : scenario.events) {
    if (event.at_line.value_or(0) > job.lines) {
      event.origin.fail(fmt::format("at_line is {}, but the job ends at line {}",
                                    event.at_line.value_or(0), job.lines));
    }
    if (event.kind == Event::Kind::kill && !scenario.machine.kill_button.connected) {
      event.origin.fail("this machine has no kill button; set kill_button_pin, or send M112");
    }
    (event.at_ms ? timed_ : lined_).push_back(&event);
  }
  std::ranges::stable_sort(timed_, {}, &Event::at_ms);
  std::ranges::stable_sort(lined_, {}, &Event::at_line);
}

void Script::start(Cycles time) { start_ = std::min(start_, time); }

Cycles Script::time_of(const Event& event) const {
  return start_ == never ? never : start_ + from_ms(event.at_ms.value_or(0));
}

const Event* Script::take_due(Cycles time, std::uint32_t line) {
  const bool timed = !timed_.empty() && time_of(*timed_.front()) <= time;
  const bool lined = !lined_.empty() && lined_.front()->at_line <= line;
  if (!timed && !lined) return nullptr;
  auto& events = timed && (!lined || timed_.front() < lined_.front()) ? timed_ : lined_;
  const Event* event = events.front();
  events.pop_front();
  return event;
}

Cycles Script::next_time(Cycles now) const {
  if (timed_.empty()) return never;
  if (start_ != never) return time_of(*timed_.front());
  // Those at 0 are taken at the start itself.
  const auto later = std::ranges::find_if(timed_, [](const Event* one) { return one->at_ms > 0; });
  if (later == timed_.end()) return never - 1;
  return now + std::max(from_ms((*later)->at_ms.value_or(0)), 10 * cycles_per_us);
}

std::vector<const Event*> Script::left() const {
  std::vector<const Event*> events(timed_.begin(), timed_.end());
  events.insert(events.end(), lined_.begin(), lined_.end());
  return events;
}

std::string described(const Event& event) {
  const Origin& origin = event.origin;
  return fmt::format("{}{}: the {}", origin.file,
                     origin.line > 0 ? fmt::format(":{}", origin.line) : "",
                     event_name(event.kind));
}

}  // namespace stepbench::harness
