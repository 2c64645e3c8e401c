#include "harness/run/job_feed.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/base/error.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

// For a round trip of the longest line, and on a noisy link for a time-out as well.
double link_allowance_s(const Scenario& scenario) {
  constexpr double round_trip_bits = 4000;
  const LinkSettings& link = scenario.link;
  const HostSettings& host = scenario.host;
  const bool noisy = link.drop_rate > 0 || link.corrupt_rate > 0;
  return round_trip_bits / link.baud +
         4 * (link.latency_ms + link.jitter_ms + host.tick_ms) / 1000 +
         (host.feed_lines_per_s > 0 ? 1 / host.feed_lines_per_s : 0) + (noisy ? host.timeout_s : 0);
}

struct ActionAllowance {
  static constexpr double heating_s = 3600;
  static constexpr double homing_s = 900;
  static constexpr double slowness = 4;

  // As if it started and ended at rest.
  double operator()(const Move& move) const {
    return slowness *
           (move.length_mm / move.speed_mm_s + move.speed_mm_s / move.acceleration_mm_s2);
  }
  double operator()(const Dwell& dwell) const { return 2 * dwell.seconds; }
  double operator()(const SetHeater& heater) const { return heater.wait ? heating_s : 0; }
  double operator()(const Homing& /*homing*/) const { return homing_s; }
  double operator()(const auto& /*instant*/) const { return 0; }
};

}  // namespace

bool halts(const JobLine& line) {
  return std::ranges::any_of(
      line.actions, [](const Action& action) { return std::holds_alternative<Halt>(action); });
}

JobFeed::JobFeed(const Scenario& scenario, Judge* judge, std::function<void(JobLine&)> filter)
    : reader_(scenario.job, scenario.machine),
      judge_(judge),
      filter_(std::move(filter)),
      command_allowance_s_(link_allowance_s(scenario)),
      may_recover_(std::ranges::count(scenario.events, Event::Kind::send, &Event::kind) > 0) {}

Producer::Supply JobFeed::next(Command& command) {
  while (!abandoned_) {
    const Modes before = modes_to_keep();
    const JobLine* line = reader_.next();
    if (line == nullptr) break;
    if (prepare(*line, before, command)) return Supply::command;
  }
  return Supply::sealed;
}

std::optional<Command> JobFeed::extra(const Event& event, const std::string& text) {
  Command command;
  const Modes before = modes_to_keep();
  try {
    if (!prepare(interpreter().interpret(text), before, command)) return std::nullopt;
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    event.origin.fail(
        fmt::format("cannot send {}: {}", in_quotes(text), message.substr(message.find(": ") + 2)));
  }
  return command;
}

void JobFeed::on_accepted(std::uint64_t ticket) {
  while (!unanswered_.empty() && unanswered_.front().ticket <= ticket) unanswered_.pop_front();
}

void JobFeed::take_back(std::uint64_t accepted, std::uint64_t sent) {
  on_accepted(accepted);
  auto dropped = unanswered_.begin();
  if (dropped != unanswered_.end() && dropped->ticket <= sent && dropped->acts_while_waiting) {
    ++dropped;
  }
  if (dropped != unanswered_.end()) interpreter().restore(*dropped->before);
  unanswered_.clear();
}

JobFeed::Modes JobFeed::modes_to_keep() { return may_recover_ ? interpreter().modes() : nullptr; }

bool JobFeed::prepare(const JobLine& line, const Modes& before, Command& command) {
  command.line = line;
  if (filter_) filter_(command.line);
  if (command.line.text.empty()) return false;
  command.ticket = judge_ != nullptr ? judge_->expect(command.line) : ++tickets_;
  if (before) unanswered_.push_back({command.ticket, before, !line.actions.empty() && !line.homes});
  if (halts(command.line)) abandon();
  allowance_s_ += command_allowance_s_;
  for (const Action& action : command.line.actions) {
    allowance_s_ += std::visit(ActionAllowance{}, action);
  }
  return true;
}

}  // namespace stepbench::harness
