#include "sim/lpc1769/observer.hpp"

#include <algorithm>
#include <utility>

namespace stepbench::sim {

template <class Call>
void Observer::tell(const Call& call) {
  if (listener_ == nullptr || failure_) return;
  const bool was_in_harness = in_harness.load(std::memory_order_relaxed);
  in_harness.store(true, std::memory_order_relaxed);
  try {
    call(*listener_);
  } catch (...) {
    failure_ = std::current_exception();
  }
  in_harness.store(was_in_harness, std::memory_order_relaxed);
}

void Observer::listen(harness::TargetListener* listener) {
  listener_ = listener;
  wants_interrupts_ = listener != nullptr && listener->wants_interrupts();
}

void Observer::pwm(const harness::PwmChange& change) {
  update_follower();
  flush_edges();
  tell([&](auto& listener) { listener.on_pwm(change); });
}

void Observer::violation(const harness::Violation& violation) {
  if (count_repeat(violation.rule)) return;
  // A CPU that has faulted serves no more interrupts, which is no finding of its own.
  if (std::ranges::count(repeats_, "cpu_fault", &harness::Violation::rule) > 0) return;
  repeats_.push_back(violation);
  repeats_.back().count = 0;
  // The listener finds the G-code line from the edges before it.
  update_follower();
  flush_edges();
  tell([&](auto& listener) { listener.on_violation(violation); });
}

bool Observer::count_repeat(std::string_view rule) {
  const auto known = std::ranges::find(repeats_, rule, &harness::Violation::rule);
  if (known != repeats_.end()) ++known->count;
  return known != repeats_.end();
}

void Observer::warn_once(const std::string& warning) {
  constexpr std::size_t most_warnings = 50;
  if (warnings_.size() >= most_warnings || !warnings_.insert(warning).second) return;
  tell([&](auto& listener) { listener.on_warning(warning); });
}

void Observer::update_follower() {
  edges_limit_ = edges_.data() + edges_.size();  // the follower's own edges must not call it again
  while (edges_followed_ != edges_end_) {
    const std::span<const harness::PortEdge> fresh(edges_followed_, edges_end_);
    edges_followed_ = edges_end_;
    quiet_edges_ = follower_ ? std::min(follower_(fresh), batch) : batch;
  }
  const std::size_t count = edges_end_ - edges_.data();
  if (count >= batch) return flush_edges();
  edges_limit_ = edges_.data() + std::min(count + quiet_edges_, batch);
}

void Observer::flush() {
  update_follower();
  flush_edges();
  flush_probes();
  flush_interrupts();
  for (harness::Violation& repeat : repeats_) {
    if (repeat.count > 0) tell([&](auto& listener) { listener.on_violation(repeat); });
    repeat.count = 0;
  }
}

void Observer::flush_edges() {
  const std::span<const harness::PortEdge> edges(edges_.data(), edges_end_);
  if (!edges.empty()) tell([&](auto& listener) { listener.on_edges(edges); });
  edges_end_ = edges_followed_ = edges_.data();
  edges_limit_ = edges_.data() + quiet_edges_;
}

void Observer::flush_probes() {
  const std::span words(probes_.data(), std::exchange(probe_count_, 0));
  if (!words.empty()) tell([&](auto& listener) { listener.on_probes(words); });
}

void Observer::flush_interrupts() {
  const std::span spans(spans_.data(), std::exchange(span_count_, 0));
  if (!spans.empty()) tell([&](auto& listener) { listener.on_interrupts(spans); });
}

}  // namespace stepbench::sim
