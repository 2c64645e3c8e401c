// Gives the streamer the job's lines, and tells the judge of each in the same order.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "harness/checks/judge.hpp"
#include "harness/job/job.hpp"
#include "harness/streamer/streamer.hpp"

namespace stepbench::harness {

// Whether the line holds an M112.
bool halts(const JobLine& line);

class JobFeed final : public Producer {
 public:
  // `judge` may be null. It and the scenario outlive the feed.
  JobFeed(const Scenario& scenario, Judge* judge, std::function<void(JobLine&)> filter);

  Supply next(Command& command) override;
  // The command for one line of a `send` event; empty if there is nothing to send. Throws
  // InputError for a line that is refused.
  std::optional<Command> extra(const Event& event, const std::string& text);
  // The rest of the job is never sent.
  void abandon() { abandoned_ = true; }

  Interpreter& interpreter() { return reader_.interpreter(); }
  // Far more than any working firmware needs for the commands given so far.
  double allowance_s() const { return allowance_s_; }

 private:
  bool prepare(const JobLine& line, Command& command);

  JobReader reader_;
  Judge* judge_;
  std::function<void(JobLine&)> filter_;
  double command_allowance_s_;
  double allowance_s_ = 0;
  std::uint64_t tickets_ = 0;
  bool abandoned_ = false;
};

}  // namespace stepbench::harness
