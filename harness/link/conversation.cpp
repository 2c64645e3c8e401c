#include "harness/link/conversation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/link/wire.hpp"

namespace stepbench::harness {
namespace {

// For job_line(), and for a firmware that asks again for a line that it seemed to have answered.
constexpr std::uint32_t lines_remembered = 256;
constexpr std::size_t max_link_warnings = 50;
constexpr std::size_t reply_bytes = 24;
constexpr std::size_t round_trip_bytes = 200;

}  // namespace

std::string refusal_message(std::string_view reply) {
  if (reply == "!!" || reply == "error:Alarm lock") {
    return "the board is halted, and refuses the line. When it is safe, reset the board or start "
           "the job with M999";
  }
  return fmt::format("the firmware refused the line: {}", reply);
}

std::string halt_message(std::string_view reason, bool link_harmed) {
  return fmt::format("the board halted: {}{}", reason,
                     link_harmed ? " (on a noisy link, a damaged byte can read as Ctrl-X)" : "");
}

Conversation::Conversation(Channel& channel, const Scenario& scenario, GcodeOptions options)
    : channel_(channel), scenario_(scenario), options_(std::move(options)) {
  status.capacity = scenario.host.capacity;
}

Cycles Conversation::wire_time(std::size_t bytes) const {
  constexpr Cycles bits_per_byte = 10;
  return bytes * bits_per_byte * cycles_per_second / scenario_.link.baud;
}

Cycles Conversation::round_trip() const {
  const LinkSettings& link = scenario_.link;
  return from_seconds(2 * (link.latency_ms + link.jitter_ms) / 1000) + wire_time(round_trip_bytes);
}

Cycles Conversation::transmit(std::string_view bytes) {
  figures.bytes_sent += bytes.size();
  load_.wire_out += wire_time(bytes.size());
  return line_free_ = channel_.send(bytes);
}

Cycles Conversation::transmit_halt() { return transmit(std::string{'\n', core::wire::halt_byte}); }

const NumberedLine* Conversation::line(std::uint32_t number) const {
  return number >= oldest_ && number <= added() ? &lines_[number - oldest_] : nullptr;
}

std::optional<std::uint32_t> Conversation::job_line(std::uint32_t number) const {
  const NumberedLine* found = line(number);
  if (found == nullptr || found->job_line == 0) return std::nullopt;
  return found->job_line;
}

bool Conversation::fits(std::size_t bytes) const {
  return transmitted_ == added() &&
         (unanswered_bytes_ == 0 || unanswered_bytes_ + bytes <= receive_bytes);
}

void Conversation::add(NumberedLine line) {
  if (line.purpose == NumberedLine::Purpose::job) {
    ++status.in_flight;
    status.drained = false;
  }
  lines_.push_back(std::move(line));
  for (; oldest_ + lines_remembered < std::min(left_, answered_); ++oldest_) lines_.pop_front();
}

void Conversation::pump() {
  while (transmitted_ < added() && !status.error) {
    NumberedLine& next = lines_[transmitted_ + 1 - oldest_];
    if (unanswered_bytes_ > 0 && unanswered_bytes_ + next.framed.size() > receive_bytes) return;
    unanswered_bytes_ += next.framed.size();
    if (++transmitted_ <= ever_transmitted_) ++figures.resends;
    ever_transmitted_ = std::max(ever_transmitted_, transmitted_);
    next.arrival = transmit(next.framed);
  }
}

void Conversation::rewind(std::uint32_t number) {
  begin_recovery();
  transmitted_ = number - 1;
  answered_ = std::min(answered_, transmitted_);
  unanswered_bytes_ = 0;
  for (std::uint32_t n = answered_ + 1; n <= transmitted_; ++n) {
    unanswered_bytes_ += lines_[n - oldest_].framed.size();
  }
}

void Conversation::accept_through(std::uint32_t number, Cycles time) {
  if (number <= answered_) return;
  load_ = load();
  recovering_since_.reset();
  answered_at_ = now();
  for (; answered_ < number; ++answered_) {
    if (answered_ < transmitted_)
      unanswered_bytes_ -= lines_[answered_ + 1 - oldest_].framed.size();
  }
  transmitted_ = std::max(transmitted_, answered_);
  while (accepted_ < number) {
    const NumberedLine& accepted = lines_[++accepted_ - oldest_];
    if (accepted.purpose == NumberedLine::Purpose::job)
      listener->on_accepted(time, accepted.ticket);
  }
  if (scenario_.host.window == Window::accepted) leave_window(number, time);
}

void Conversation::complete_through(std::uint32_t number, Cycles time) {
  accept_through(number, time);
  leave_window(number, time);
}

void Conversation::leave_window(std::uint32_t number, Cycles time) {
  while (left_ < number) {
    const NumberedLine& left = lines_[++left_ - oldest_];
    if (left.purpose != NumberedLine::Purpose::job) continue;
    --status.in_flight;
    ++status.completed;
    listener->on_completed(time, left.ticket);
  }
}

void Conversation::forget_lines() {
  load_ = load();
  recovering_since_.reset();
  transmitted_ = ever_transmitted_ = answered_ = accepted_ = left_ = added();
  unanswered_bytes_ = 0;
  status.in_flight = 0;
}

void Conversation::fail(DeviceError::Kind kind, std::string message, std::uint32_t number) {
  if (!status.error) status.error = DeviceError{kind, std::move(message), job_line(number), now()};
}

void Conversation::fail_silent() {
  fail(DeviceError::Kind::silent,
       fmt::format(
           "no answer from the board for {:g} s{}. Check the cable and the board's power, "
           "or raise host.timeout_s",
           scenario_.host.timeout_s,
           figures.damaged_replies > 0
               ? fmt::format(", and {} of its replies made no sense", figures.damaged_replies)
               : ""),
       left_ + 1);
}

void Conversation::break_rule(std::string what, std::uint32_t number) {
  if (!figures.violations.empty()) {
    ++figures.violations.front().count;
    return;
  }
  figures.violations.push_back({.rule = "protocol",
                                .time_s = to_seconds(now()),
                                .line = job_line(number),
                                .what = std::move(what),
                                .advice = "The firmware must give each line exactly one reply."});
}

void Conversation::warn(std::string warning) {
  std::vector<std::string>& warnings = figures.warnings;
  if (warnings.size() < max_link_warnings &&
      std::ranges::find(warnings, warning) == warnings.end()) {
    warnings.push_back(std::move(warning));
  }
}

void Conversation::pass_on(Cycles time, std::string_view text) {
  constexpr std::string_view notice = "Warning: ";
  if (text.starts_with(notice))
    warn(fmt::format("the firmware says: {}", text.substr(notice.size())));
  listener->on_message(time, text);
}

void Conversation::begin_recovery() {
  if (!recovering_since_ && answered_ < added()) recovering_since_ = now();
}

void Conversation::end_recovery() {
  if (recovering_since_) load_.recovering += now() - *recovering_since_;
  recovering_since_.reset();
}

void Conversation::count_received(std::size_t bytes) {
  figures.bytes_received += bytes;
  load_.wire_in += wire_time(bytes);
}

// How long the oldest line's reply is overdue.
Cycles Conversation::held_back_now() const {
  if (answered_ >= transmitted_) return 0;
  const Cycles way_back =
      from_seconds((scenario_.link.latency_ms + scenario_.link.jitter_ms) / 1000);
  const Cycles due = std::max(lines_[answered_ + 1 - oldest_].arrival + way_back, answered_at_) +
                     wire_time(reply_bytes);
  return now() - std::min(due, now());
}

DeviceLoad Conversation::load() const {
  DeviceLoad load = load_;
  load.held_back += held_back_now();
  if (recovering_since_) load.recovering += now() - *recovering_since_;
  return load;
}

}  // namespace stepbench::harness
