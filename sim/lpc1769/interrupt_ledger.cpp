#include "sim/lpc1769/interrupt_ledger.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace stepbench::sim {

namespace {

constexpr std::string_view overrun_rule = "interrupt_overrun";
constexpr std::string_view overrun_advice =
    "Lower the speed or the steps a millimetre, or make the handler shorter.";

Cycles keep_top_bits(Cycles value, int bits) {
  const int dropped = std::max(static_cast<int>(std::bit_width(value)) - bits, 0);
  return value >> dropped << dropped;
}

std::uint32_t saturated(Cycles value) {
  return std::min<Cycles>(value, std::numeric_limits<std::uint32_t>::max());
}

double in_us(Cycles time) { return static_cast<double>(time) / harness::cycles_per_us; }

}  // namespace

void CycleTally::add_large(Cycles cycles, Cycles when) {
  constexpr Cycles exact_below = 8192;
  if (cycles >= max_) {
    if (cycles > max_ || count() == 0) worst_at_ = when;
    max_ = cycles;
  }
  if (cycles < exact_below) {
    counts_.resize(cycles + 1);
    ++counts_[cycles];
  } else {
    ++large_counts_[keep_top_bits(cycles, 8)];
    rounded_away_ += cycles - keep_top_bits(cycles, 8);
  }
}

std::map<Cycles, std::uint64_t> CycleTally::all_counts() const {
  std::map<Cycles, std::uint64_t> all = large_counts_;
  for (std::size_t cycles = 0; cycles < counts_.size(); ++cycles) {
    if (counts_[cycles] != 0) all[cycles] = counts_[cycles];
  }
  return all;
}

std::uint64_t CycleTally::count() const {
  std::uint64_t total = std::accumulate(counts_.begin(), counts_.end(), std::uint64_t{0});
  for (const auto& [cycles, count] : large_counts_) total += count;
  return total;
}

harness::CycleSpread CycleTally::spread() const {
  const auto all = all_counts();
  const std::uint64_t total = count();
  harness::CycleSpread spread;
  if (total == 0) return spread;

  Cycles sum = rounded_away_;
  std::uint64_t seen = 0;
  for (const auto& [cycles, count] : all) {
    sum += cycles * count;
    seen += count;
    if (!spread.p99 && seen * 100 >= total * 99) spread.p99 = static_cast<double>(cycles);
    // Four bins to a doubling. A bin reaches up to the next, so the empty ones are there too.
    const std::uint32_t from = saturated(keep_top_bits(cycles, 3));
    if (spread.histogram.empty()) spread.histogram.push_back({from, 0});
    while (spread.histogram.back().from_cycles < from) {
      const Cycles last = spread.histogram.back().from_cycles;
      spread.histogram.push_back(
          {saturated(last + std::max<Cycles>(std::bit_floor(last) / 4, 1)), 0});
    }
    spread.histogram.back().count += count;
  }
  spread.min = static_cast<double>(all.begin()->first);
  spread.mean = static_cast<double>(sum) / static_cast<double>(total);
  spread.max = static_cast<double>(max_);
  return spread;
}

std::vector<harness::InterruptProfile> InterruptLedger::profiles(Cycles now) const {
  std::vector<harness::InterruptProfile> profiles;
  for (unsigned i = 0; i < exception::count; ++i) {
    const Account& account = accounts_[i];
    const std::uint64_t count = account.cycles.count();
    if (count == 0) continue;
    const harness::CycleSpread cycles = account.cycles.spread();
    profiles.push_back({.name = exception::name(i),
                        .count = count,
                        .load = cycles.mean * count / std::max(now, last_end_),
                        .cycles = cycles,
                        .latency_cycles = account.latency.spread(),
                        .worst_at = account.cycles.worst_at()});
  }
  return profiles;
}

void InterruptLedger::tell_span(unsigned exception, Cycles start, Cycles end) {
  observer_.interrupt({start, saturated(end - start), static_cast<std::uint16_t>(exception),
                       static_cast<std::uint8_t>(nvic_.depth())});
}

void InterruptLedger::report_starvation(unsigned exception, Cycles end) {
  if (nvic_.depth() != 0) return;  // what pre-empts the culprit is not to blame
  const Cycles since = std::exchange(busy_since_, end);
  if (observer_.count_repeat(overrun_rule)) return;
  observer_.violation({.rule = std::string(overrun_rule),
                       .time_s = harness::to_seconds(since),
                       .measured = in_us(end - since),
                       .limit = in_us(starvation),
                       .unit = "us",
                       .what = fmt::format("the {} interrupt cannot keep up: the main loop got no "
                                           "time for {:.0f} us",
                                           exception::name(exception), in_us(end - since)),
                       .advice = std::string(overrun_advice)});
}

void check_lost_interrupt(const Nvic& nvic, Observer& observer, unsigned exception, Cycles earlier,
                          Cycles now) {
  // Enabling an interrupt counts as raising it, and a handler needs a moment after a block ends.
  if (!nvic.is_enabled(exception) || nvic.raised_at(exception) > earlier) return;
  if (nvic.blocked_since(earlier) || observer.count_repeat(overrun_rule)) return;
  observer.violation(
      {.rule = std::string(overrun_rule),
       .time_s = harness::to_seconds(now),
       .measured = in_us(now - nvic.raised_at(exception)),
       .limit = in_us(now - earlier),
       .unit = "us",
       .what =
           fmt::format("a {} interrupt was lost: the one {:.2f} us before it had not been served",
                       exception::name(exception), in_us(now - earlier)),
       .advice = std::string(overrun_advice)});
}

}  // namespace stepbench::sim
