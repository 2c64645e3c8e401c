// All that leaves the chip for the harness, gathered into batches.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/target/target.hpp"
#include "sim/lpc1769/clock.hpp"

namespace stepbench::sim {

class Observer {
 public:
  // The machine around the chip. It is shown each edge once, in batches, and may drive pins in
  // answer. It returns how many more edges can come before it might have to: at least 1.
  using Follower = std::function<std::size_t(std::span<const harness::PortEdge>)>;

  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;

  void listen(harness::TargetListener* listener);
  void set_follower(Follower follower) { follower_ = std::move(follower); }

  [[gnu::always_inline]] void edge(const harness::PortEdge& edge) {
    *edges_end_++ = edge;
    if (edges_end_ >= edges_limit_) [[unlikely]]
      update_follower();
  }
  void probe(const harness::ProbeWord& word) {
    probes_[probe_count_++] = word;
    if (probe_count_ == batch) flush_probes();
  }
  bool wants_interrupts() const { return wants_interrupts_; }
  void interrupt(const harness::InterruptSpan& span) {
    spans_[span_count_++] = span;
    if (span_count_ == batch) flush_interrupts();
  }
  void pwm(const harness::PwmChange& change);
  void violation(const harness::Violation& violation);
  // Counts one more of a rule that has been broken before, which spares the caller the words.
  // False if this is the first, and violation() is due.
  bool count_repeat(std::string_view rule);
  // Each text is given once, and there is a limit to how many.
  void warn_once(const std::string& warning);

  // Shows the follower the edges that it has not seen.
  void update_follower();
  void flush();

  // What the listener throws must not unwind through firmware. It is kept, and the listener hears
  // no more.
  std::exception_ptr failure() const { return failure_; }

  // Set while the harness has the thread, so that its time is not taken for a spinning firmware.
  std::atomic<bool> in_harness = false;

 private:
  static constexpr std::size_t batch = 512;
  static constexpr std::size_t answer_room = 32;  // for the edges that the follower makes

  template <class Call>
  void tell(const Call& call);
  void flush_edges();
  void flush_probes();
  void flush_interrupts();

  std::array<harness::PortEdge, batch + answer_room> edges_{};
  harness::PortEdge* edges_end_ = edges_.data();
  harness::PortEdge* edges_limit_ = edges_.data();
  harness::PortEdge* edges_followed_ = edges_.data();
  std::size_t quiet_edges_ = 1;
  bool wants_interrupts_ = false;
  std::size_t probe_count_ = 0;
  std::size_t span_count_ = 0;
  std::array<harness::ProbeWord, batch> probes_{};
  std::array<harness::InterruptSpan, batch> spans_{};
  harness::TargetListener* listener_ = nullptr;
  Follower follower_;
  std::set<std::string> warnings_;
  std::vector<harness::Violation> repeats_;  // one for each rule; `count` is what is still untold
  std::exception_ptr failure_;
};

}  // namespace stepbench::sim
