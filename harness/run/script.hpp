// Says when each of a scenario's events is due.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "harness/base/time.hpp"
#include "harness/job/job.hpp"
#include "harness/scenario/scenario.hpp"

namespace stepbench::harness {

// Events that are due together come in the order of the file.
class Script {
 public:
  // Throws InputError for an event that cannot happen with this job on this machine. The scenario
  // outlives it.
  Script(const Scenario& scenario, const JobSurvey& job);

  // Times count from the first call.
  void start(Cycles time);
  // The next event that is due at `time`, with the job sent up to `line`; null if there is none.
  const Event* take_due(Cycles time, std::uint32_t line);
  // No timed event is due before this, even if the start is yet to come; `never` if none is left.
  Cycles next_time(Cycles now) const;

  // Those that have not been taken.
  std::vector<const Event*> left() const;

 private:
  Cycles time_of(const Event& event) const;

  std::deque<const Event*> timed_;
  std::deque<const Event*> lined_;
  Cycles start_ = never;
};

// "case.toml:12: the stop", to begin a warning with.
std::string described(const Event& event);

inline Cycles from_ms(double milliseconds) { return from_seconds(milliseconds / 1000); }

}  // namespace stepbench::harness
