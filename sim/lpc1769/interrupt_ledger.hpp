// Takes exceptions in and out of the NVIC, and keeps account of their time.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "harness/target/cpu_profile.hpp"
#include "sim/lpc1769/nvic.hpp"
#include "sim/lpc1769/observer.hpp"

namespace stepbench::sim {

// How often each number of cycles came up. Small ones are kept exactly, at one addition each.
class CycleTally {
 public:
  void add(Cycles cycles, Cycles when) {
    if (cycles < counts_.size()) [[likely]] {
      ++counts_[cycles];
    } else {
      add_large(cycles, when);
    }
  }

  std::uint64_t count() const;
  harness::CycleSpread spread() const;
  Cycles worst_at() const { return worst_at_; }

 private:
  void add_large(Cycles cycles, Cycles when);
  std::map<Cycles, std::uint64_t> all_counts() const;

  std::vector<std::uint64_t> counts_;
  std::map<Cycles, std::uint64_t> large_counts_;  // rounded down to 8 significant bits
  Cycles rounded_away_ = 0;
  Cycles max_ = 0;
  Cycles worst_at_ = 0;
};

class InterruptLedger {
 public:
  // Handlers that leave the main loop no time at all for this long are not keeping up.
  static constexpr Cycles starvation = 2 * harness::cycles_per_ms;

  InterruptLedger(Nvic& nvic, Observer& observer) : nvic_(nvic), observer_(observer) {}

  void enter(unsigned exception, Cycles start, Cycles handler_start) {
    accounts_[exception].latency.add(handler_start - nvic_.raised_at(exception), start);
    if (nvic_.depth() == 0 && start > last_end_) busy_since_ = start;
    nvic_.activate(exception);
    frames_[nvic_.depth()] = {start, 0};
  }

  void leave(Cycles end) {
    const unsigned depth = nvic_.depth();
    const unsigned exception = nvic_.current();
    const Cycles start = frames_[depth].start;
    accounts_[exception].cycles.add(own_cycles(end), start);
    frames_[depth - 1].pre_empted += end - start;
    last_end_ = end;
    nvic_.deactivate(end);
    if (observer_.wants_interrupts()) [[unlikely]]
      tell_span(exception, start, end);
    if (end - busy_since_ > starvation) [[unlikely]]
      report_starvation(exception, end);
  }

  Cycles own_cycles(Cycles now) const {
    const Frame& frame = frames_[nvic_.depth()];
    return now - frame.start - frame.pre_empted;
  }

  std::vector<harness::InterruptProfile> profiles(Cycles now) const;

 private:
  struct Frame {
    Cycles start;
    Cycles pre_empted;
  };
  struct Account {
    CycleTally cycles;
    CycleTally latency;
  };

  void tell_span(unsigned exception, Cycles start, Cycles end);
  void report_starvation(unsigned exception, Cycles end);

  Nvic& nvic_;
  Observer& observer_;
  Cycles busy_since_ = 0;
  Cycles last_end_ = 0;
  std::array<Frame, exception::count + 1> frames_{};
  std::array<Account, exception::count> accounts_;
};

// For a source that fires at `now` although the firmware has not yet served what it raised at
// `earlier`. That is an interrupt_overrun, unless the interrupt was disabled or the bench itself
// held it back.
void check_lost_interrupt(const Nvic& nvic, Observer& observer, unsigned exception, Cycles earlier,
                          Cycles now);

}  // namespace stepbench::sim
