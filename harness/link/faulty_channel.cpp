#include "harness/link/faulty_channel.hpp"

#include <algorithm>

namespace stepbench::harness {

FaultyChannel::FaultyChannel(Channel& inner, const LinkSettings& settings, std::uint64_t seed)
    : inner_(inner),
      settings_(settings),
      random_(seed),
      noisy_(settings.drop_rate > 0 || settings.corrupt_rate > 0),
      slow_(settings.latency_ms > 0 || settings.jitter_ms > 0) {}

// The standard's distributions differ between libraries; its engines do not.
double FaultyChannel::chance() { return static_cast<double>(random_() >> 11) * 0x1p-53; }

Cycles FaultyChannel::delay() {
  const double jitter_ms = settings_.jitter_ms > 0 ? chance() * settings_.jitter_ms : 0;
  return from_seconds((settings_.latency_ms + jitter_ms) / 1000);
}

bool FaultyChannel::survives(char& byte, Cycles time) {
  const bool down = time >= down_from_ && time < down_until_;
  if (down || (noisy_ && chance() < settings_.drop_rate)) {
    ++harm_.dropped;
    return false;
  }
  if (noisy_ && chance() < settings_.corrupt_rate) {
    byte = static_cast<char>(byte ^ (1 + random_() % 255));
    ++harm_.corrupted;
  }
  return true;
}

Cycles FaultyChannel::send(std::string_view bytes) {
  if (!noisy_ && !slow_ && now() >= down_until_) return line_free_ = inner_.send(bytes);

  std::string left;
  for (char byte : bytes) {
    if (survives(byte, now())) left += byte;
  }
  const Cycles start = std::max(now() + delay(), outbound_.empty() ? 0 : outbound_.back().due);
  line_free_ = std::max(start, line_free_) + bytes.size() * 10 * cycles_per_second / settings_.baud;
  if (left.empty()) return line_free_;
  if (!slow_) return line_free_ = inner_.send(left);
  outbound_.push_back({start, std::move(left)});
  return line_free_;
}

void FaultyChannel::take_arrivals() {
  for (TimedByte byte : arrivals_) {
    // A reply is delayed as a whole, as a USB adapter or a network would delay it.
    if (reply_starts_) reply_delay_ = delay();
    reply_starts_ = byte.value == '\n';
    if (!survives(byte.value, byte.time)) continue;
    if (byte.time < deaf_until_ && inbound_.size() >= host_buffer_bytes) {
      ++harm_.dropped;
      continue;
    }
    byte.time = std::max(byte.time + reply_delay_, inbound_.empty() ? 0 : inbound_.back().time);
    inbound_.push_back(byte);
  }
  arrivals_.clear();
}

// Returns whether a line has ended.
bool FaultyChannel::deliver(std::vector<TimedByte>& received) {
  const Cycles time = now();
  if (time < deaf_until_) return false;
  bool line_ended = false;
  for (; !inbound_.empty() && inbound_.front().time <= time; inbound_.pop_front()) {
    const TimedByte& byte = inbound_.front();
    received.push_back({std::max(byte.time, deaf_until_), byte.value});
    line_ended = line_ended || byte.value == '\n';
  }
  return line_ended;
}

void FaultyChannel::run_until(Cycles deadline, std::vector<TimedByte>& received) {
  if (!noisy_ && !slow_ && inbound_.empty() && now() >= std::max(down_until_, deaf_until_)) {
    inner_.run_until(deadline, received);
    return;
  }
  do {
    for (; !outbound_.empty() && outbound_.front().due <= now(); outbound_.pop_front()) {
      inner_.send(outbound_.front().bytes);
    }
    Cycles until = outbound_.empty() ? deadline : std::min(deadline, outbound_.front().due);
    const auto line_end = std::ranges::find(inbound_, '\n', &TimedByte::value);
    if (line_end != inbound_.end()) until = std::min(until, std::max(line_end->time, deaf_until_));
    inner_.run_until(std::max(until, now()), arrivals_);
    take_arrivals();
  } while (!deliver(received) && now() < deadline);
}

void FaultyChannel::link_down(Cycles length) {
  down_from_ = now();
  down_until_ = length == never ? never : now() + length;
}

void FaultyChannel::stop_reading(Cycles length) {
  deaf_until_ = std::max(deaf_until_, now() + length);
}

}  // namespace stepbench::harness
