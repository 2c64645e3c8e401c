// Holds a pin that toggles against the value that is in force: its mean for software PWM, its rate
// for a tone. From an order's opening to its deadline, the pin may do anything.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "harness/checks/output_watch.hpp"

namespace stepbench::harness::checks {
namespace {

// A sigma-delta modulator's sum stays within a few periods of the ideal, and its duty has 8 bits.
constexpr double ripple_periods = 4;
constexpr double duty_tolerance = 0.01;
constexpr double tone_tolerance = 0.02;
// The mean starts afresh this often, so that a long good stretch cannot hide a bad one.
constexpr double periods_averaged = 200;

class WaveWatch final : public OutputWatch {
 public:
  using OutputWatch::OutputWatch;

  void on_level(Cycles time, double level) override {
    open_near_order(time);
    judge_up_to(time);
    level_ = level;
    ++edges_;
    if (orders_.empty()) return;
    Order& order = orders_.front();
    if (order.opened > time) {
      if (is_steady(held_)) first_stray_ = std::min(first_stray_, time);
    } else if (is_steady(held_) ? order.seen == never : is_steady(order.value)) {
      // A steady level ends at the first edge, and begins at the last.
      order.seen = time;
    }
  }

  void judge_up_to(Cycles time) override {
    while (!orders_.empty()) {
      const Order& order = orders_.front();
      average_up_to(std::min(order.opened, time));
      if (deadline(order) > time) return;
      adopt(order);
      orders_.pop_front();
    }
    average_up_to(time);
  }

  void finish(Cycles time) override {
    open_near_order(time);
    judge_up_to(time);
  }

  void restart(Cycles time, double level, std::optional<double> value) override {
    OutputWatch::restart(time, level, value);
    start_mean(time);
    reported_ = false;
    first_stray_ = never;
  }

 private:
  bool is_tone() const { return output_.drive == Drive::tone; }
  bool is_steady(std::optional<double> value) const {
    return value && (*value == 0 || (*value >= 1 && !is_tone()));
  }

  void open_near_order(Cycles time) {
    if (orders_.empty() || orders_.front().opened != never) return;
    if (context_.follower.nearly_run() < orders_.front().after_move) return;
    orders_.front().opened = time;
  }

  void adopt(const Order& order) {
    tally_.count_change();
    const Cycles seen = std::min(std::exchange(first_stray_, never), order.seen);
    if (seen < order.opened) {
      tally_.add_skew(order.reached, seen, order.line);
    } else if (seen <= deadline(order) - (is_steady(order.value) ? 0 : order.slack)) {
      // A duty near 0 or 1 can take many periods to show, which is no delay.
      tally_.add_skew(std::min(order.due(), seen), seen, order.line);
    }
    held_ = order.value;
    held_line_ = order.line;
    start_mean(std::max(until_, deadline(order)));
    reported_ = false;
  }

  void start_mean(Cycles time) {
    since_ = until_ = time;
    high_ = 0;
    edges_ = 0;
  }

  void average_up_to(Cycles time) {
    if (time <= until_) return;
    if (level_ > 0) high_ += time - until_;
    const Cycles from = std::exchange(until_, time);
    if (!held_) return;
    const double elapsed_s = to_seconds(until_ - since_);
    const double value = *held_;
    if (is_steady(value)) {
      if (level_ != value) complain(from, level_ > 0 ? "on" : "off");
      return;
    }
    const double periods = is_tone() ? elapsed_s * value : elapsed_s * 1e6 / output_.period_us;
    const double found =
        is_tone() ? static_cast<double>(edges_) / 2 / elapsed_s : to_seconds(high_) / elapsed_s;
    const double error = is_tone() ? std::abs(found / value - 1) : std::abs(found - value);
    if ((error - (is_tone() ? tone_tolerance : duty_tolerance)) * periods > ripple_periods) {
      complain(since_, text_of(found));
    }
    if (periods > periods_averaged) start_mean(time);
  }

  void complain(Cycles time, const std::string& found) {
    if (std::exchange(reported_, true) || !held_) return;
    // A pin that leaves a steady level has most likely taken the next order.
    const bool ahead = !orders_.empty() && time == first_stray_;
    if (ahead) {
      report({time, orders_.front().line}, "changed before the move ahead of it ended");
    } else {
      report({time, held_line_}, fmt::format("was {}, and should be {}", found, text_of(*held_)));
    }
  }

  Cycles since_ = 0;
  Cycles until_ = 0;
  Cycles high_ = 0;
  std::uint64_t edges_ = 0;
  Cycles first_stray_ = never;  // the first edge of a pin that should have been steady
  bool reported_ = false;       // for the value in force
};

}  // namespace

std::unique_ptr<OutputWatch> watch_waves(const ToolContext& context, const Output& output,
                                         Tally& tally) {
  return std::make_unique<WaveWatch>(context, output, tally);
}

}  // namespace stepbench::harness::checks
