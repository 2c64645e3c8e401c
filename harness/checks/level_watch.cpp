// Matches each change of a pin or of a hardware PWM's duty with the order that asked for it.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "harness/checks/output_watch.hpp"

namespace stepbench::harness::checks {
namespace {

// A duty is a whole number of the PWM's ticks, and a firmware may keep only eight bits of it.
bool same_duty(double first, double second) { return std::abs(first - second) <= 0.005; }

class LevelWatch final : public OutputWatch {
 public:
  using OutputWatch::OutputWatch;

  void on_level(Cycles time, double level) override {
    judge_up_to(time);
    level_ = level;
    tally_.count_change();
    const auto order = std::ranges::find_if(orders_, [&](const Order& candidate) {
      return candidate.seen == never && same_duty(candidate.value, level);
    });
    if (order != orders_.end()) {
      order->seen = time;
      if (context_.follower.nearly_run() >= order->after_move) order->opened = 0;
      judge_up_to(time);
    } else if (held_ && !same_duty(*held_, level)) {
      const std::uint32_t line = orders_.empty() ? context_.follower.line() : orders_.front().line;
      report({time, line}, fmt::format("was {}, which no line asks for", text_of(level)));
    }
  }

  void judge_up_to(Cycles time) override {
    while (!orders_.empty() && is_settled(orders_.front(), time)) {
      held_ = orders_.front().value;
      orders_.pop_front();
    }
  }

  void finish(Cycles time) override {
    judge_up_to(time);
    for (const Order& order : orders_) {
      if (order.seen == never && deadline(order) < time) report_missing(order);
      if (order.seen < order.opened && order.reached == never) {
        report({order.seen, order.line},
               fmt::format("was {} before the move ahead of it ended", text_of(order.value)));
      }
    }
  }

 private:
  // Judges the first order, if there is no more to learn of it.
  bool is_settled(const Order& order, Cycles time) {
    if (order.reached == never) return false;
    if (order.seen != never) {
      // An order that comes to a machine at rest waits for its line, not for a move.
      const bool awaited_line = order.seen >= order.reached && order.seen < order.known;
      const Cycles due = awaited_line                 ? order.seen
                         : order.seen < order.reached ? order.reached
                                                      : order.due();
      tally_.add_skew(due, order.seen, order.line);
      if (order.seen < order.opened || order.seen > deadline(order)) report_skew(order, order.seen);
      return true;
    }
    if (deadline(order) >= time) return false;
    if (same_duty(order.value, level_)) return true;
    // It may still come, until the next is due.
    if (orders_.size() < 2 || orders_[1].due() > time) return false;
    if (deadline(order) < orders_[1].due()) report_missing(order);
    return true;
  }

  void report_missing(const Order& order) {
    report({deadline(order), order.line}, fmt::format("was never {}", text_of(order.value)));
  }
};

}  // namespace

std::unique_ptr<OutputWatch> watch_levels(const ToolContext& context, const Output& output,
                                          Tally& tally) {
  return std::make_unique<LevelWatch>(context, output, tally);
}

}  // namespace stepbench::harness::checks
