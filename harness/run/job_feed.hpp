// Gives the streamer the job's lines, and tells the judge of each in the same order.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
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
  // The firmware has taken this command, and all before it.
  void on_accepted(std::uint64_t ticket);
  // After a halt: takes back what the commands that the firmware dropped have set, such as G91 or
  // M92. It answered those up to `accepted`, and was sent those up to `sent`.
  void take_back(std::uint64_t accepted, std::uint64_t sent);

  Interpreter& interpreter() { return reader_.interpreter(); }
  // Far more than any working firmware needs for the commands given so far.
  double allowance_s() const { return allowance_s_; }

 private:
  using Modes = std::shared_ptr<const Interpreter::Modes>;
  struct Unanswered {
    std::uint64_t ticket;
    Modes before;
    bool acts_while_waiting;  // its modes and its F hold while it waits for room in the queue
  };

  Modes modes_to_keep();
  bool prepare(const JobLine& line, const Modes& before, Command& command);

  JobReader reader_;
  Judge* judge_;
  std::function<void(JobLine&)> filter_;
  double command_allowance_s_;
  double allowance_s_ = 0;
  std::uint64_t tickets_ = 0;
  bool abandoned_ = false;
  bool may_recover_;  // only a `send` event goes on after a halt
  std::deque<Unanswered> unanswered_;
};

}  // namespace stepbench::harness
