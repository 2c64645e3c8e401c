// TIMER0 to TIMER3: a prescaler, a 32-bit counter and four matches.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

// The count is derived from the time; only matches are events. What a step interrupt does to a
// timer that counts each cycle and never resets is inline here.
class Timer final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    ir = 0x00,
    tcr = 0x04,
    tc = 0x08,
    pr = 0x0C,
    pc = 0x10,
    mcr = 0x14,
    mr0 = 0x18,
    mr1 = 0x1C,
    mr2 = 0x20,
    mr3 = 0x24,
    ccr = 0x28,
    emr = 0x3C,
    ctcr = 0x70,
  };

  // Firmware may set a match, see that it is late and set it again. It has this long to do so.
  static constexpr Cycles repair_time = harness::cycles_per_ms;

  Timer(const sc_core::sc_module_name& name, Backplane& backplane, unsigned index);

  [[gnu::always_inline]] std::uint32_t read(std::uint32_t offset, Cycles now) override {
    if (offset == ir) return flags_;
    if (offset == tc && free_running_) return static_cast<std::uint32_t>(now) - zero_at_;
    return read_other(offset, now);
  }

  [[gnu::always_inline]] void write(std::uint32_t offset, std::uint32_t value,
                                    Cycles now) override {
    if (offset == ir) {
      flags_ &= ~value;
      if (flags_ == 0) backplane_.nvic.set_line(exception_, false, now);
      return;
    }
    if (offset - mr0 <= mr3 - mr0 && free_running_) {
      const unsigned match = (offset - mr0) / 4;
      const std::uint32_t ahead = value - (static_cast<std::uint32_t>(now) - zero_at_);
      if (ahead < half_range) [[likely]] {
        matches_[match] = value;
        due_[match] = (now + ahead + 1) | idle_[match];
        if (match != 0) note_later_matches();
        return schedule(first_match());
      }
    }
    write_other(offset, value, now);
  }

  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles now) override;

 private:
  static constexpr unsigned match_count = 4;
  static constexpr std::uint32_t half_range = 0x8000'0000;
  enum Action : unsigned { interrupts = 1, resets = 2, stops = 4 };

  // A match that was set behind the counter, and is a missed_match if it stays there.
  struct LateMatch {
    Cycles set_at = never;
    std::uint32_t behind = 0;
  };

  void on_event(Cycles now) override;
  [[gnu::noinline]] void on_other_event(Cycles now);
  std::uint32_t read_other(std::uint32_t offset, Cycles now);
  void write_other(std::uint32_t offset, std::uint32_t value, Cycles now);

  void note_later_matches() { mr1_to_mr3_due_ = std::min({due_[1], due_[2], due_[3]}); }
  Cycles first_match() const { return std::min(due_[0], mr1_to_mr3_due_); }
  unsigned actions(unsigned match) const { return match_control_ >> 3 * match & 7; }
  bool counting() const { return control_ == 1 && clock_.running(); }
  void raise(unsigned match, Cycles now);
  void catch_up(Cycles now);
  void plan(Cycles now);
  void note_if_late(unsigned match, Cycles now);
  void report_missed(unsigned match);

  // It counts each cycle, matches only interrupt, and none is late. TC is then the time less this.
  bool free_running_ = false;
  // It counts each cycle, and only MR0 acts: it interrupts and resets.
  bool ticking_ = false;
  std::uint32_t zero_at_ = 0;
  std::uint32_t flags_ = 0;
  unsigned exception_;
  std::array<Cycles, match_count> due_{};
  Cycles mr1_to_mr3_due_ = never;
  std::array<Cycles, match_count> idle_{};  // `never` for a match with no action, else 0
  std::array<Cycles, match_count> raised_at_{};
  std::array<std::uint32_t, match_count> matches_{};

  Clock clock_;
  std::uint64_t tick_ = 0;  // of PCLK, at which the next two were right
  std::uint32_t count_ = 0;
  std::uint32_t prescale_count_ = 0;
  std::uint32_t prescale_ = 0;
  std::uint32_t control_ = 0;
  std::uint32_t match_control_ = 0;
  bool reset_follows_ = false;  // at the end of this count
  std::array<LateMatch, match_count> late_{};
};

}  // namespace stepbench::sim
