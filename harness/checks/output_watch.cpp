#include "harness/checks/output_watch.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace stepbench::harness::checks {

void Tally::add_skew(Cycles due, Cycles time, std::uint32_t line) {
  if (!context_.findings.placed()) return;
  const double skew_us = to_ms(std::max(due, time) - std::min(due, time)) * 1e3;
  max_skew_us_ = std::max(max_skew_us_.value_or(0), skew_us);
  if (context_.observer != nullptr) context_.observer->on_skew(output_, due, time, line);
}

OutputWatch::OutputWatch(const ToolContext& context, const Output& output, Tally& tally)
    : context_(context),
      output_(output),
      tally_(tally),
      late_(from_ms(context.limits.output_late_ms +
                    (output.drive == Drive::software_pwm ? output.period_us / 1e3 : 0))) {}

void OutputWatch::expect(const Order& order) { orders_.push_back(order); }

void OutputWatch::on_accepted(std::uint64_t ticket, Cycles time) {
  for (Order& order : orders_) {
    if (order.ticket > ticket) break;
    order.known = std::min(order.known, time);
  }
}

void OutputWatch::on_move_end(const Segment& segment, Cycles time) {
  if (orders_.empty() || orders_.front().after_move > segment.move_number) return;
  for (Order& order : orders_) {
    if (order.after_move > segment.move_number) break;
    if (order.reached != never) continue;

    order.reached = time;
    order.opened = std::min(order.opened, time);
    order.slack = segment.end_in_doubt() ? segment.slowest_stride() : 0;
  }
  judge_up_to(time);
}

void OutputWatch::on_move_start(std::uint64_t move_number, Cycles time) {
  for (Order& order : orders_) {
    if (order.after_move >= move_number) break;
    order.known = std::min(order.known, time);
  }
}

void OutputWatch::restart(Cycles /*time*/, double level, std::optional<double> value) {
  level_ = level;
  orders_.clear();
  held_ = value;
  held_line_ = 0;
}

Cycles OutputWatch::deadline(const Order& order) const {
  return order.due() == never ? never : order.due() + order.slack + late_;
}

std::string OutputWatch::text_of(double value) const {
  if (value == 0) return "off";
  if (output_.drive == Drive::tone) return fmt::format("at {:.0f} Hz", value);
  return value >= 1 ? "on" : fmt::format("at {:.0f}%", value * 100);
}

void OutputWatch::report(Moment moment, const std::string& what) {
  context_.findings.add_if_placed("output_order", "", moment, {output_.name + " " + what});
}

void OutputWatch::report_skew(const Order& order, Cycles time) {
  const bool early = time < order.reached;
  const Cycles skew = early ? order.reached - time : time - order.due();
  context_.findings.add_if_placed(
      "output_order", "", {time, order.line},
      {fmt::format("{} was {} {} {}", output_.name, text_of(order.value), time_text(skew),
                   early ? "before the move ahead of it ended" : "late"),
       to_ms(skew), early ? 0 : to_ms(late_), "ms"});
}

}  // namespace stepbench::harness::checks
