#include "harness/checks/tools.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace stepbench::harness::checks {

Tools::Tools(const Machine& machine, const ToolContext& context) : context_(context) {
  for (const Output& output : machine.outputs) {
    Tool& tool = tools_.emplace_back(Tool{output, Tally(context_, tools_.size())});
    if (output.drive != Drive::hardware_pwm) pins_[output.pin.port] |= output.pin.mask();
    pins_[output.on_pin.port] |= output.on_pin.mask();
    if (output.kind == OutputKind::heater || !output.pin.connected) continue;
    if (output.kind == OutputKind::laser && machine.laser) {
      laser_.emplace(context_, *machine.laser, tool.tally);
      continue;
    }
    const bool toggles = output.drive == Drive::software_pwm || output.drive == Drive::tone;
    tool.watch = (toggles ? watch_waves : watch_levels)(context_, output, tool.tally);
    watches_.push_back(tool.watch.get());
  }
}

void Tools::read(const Ports& ports, Cycles time) {
  for (std::size_t index = 0; index < tools_.size(); ++index) {
    Tool& tool = tools_[index];
    if (tool.output.drive != Drive::hardware_pwm) tool.drive = ports.is_on(tool.output.pin) ? 1 : 0;
    tool.switched = ports.is_on(tool.output.on_pin);
    update(index, time);
  }
}

void Tools::on_pwm(const PwmChange& change) {
  for (std::size_t index = 0; index < tools_.size(); ++index) {
    const Pin& pin = tools_[index].output.pin;
    if (!pin.same_as({.port = change.port, .bit = change.bit, .connected = true})) continue;
    tools_[index].drive = pin.inverted ? 1 - change.high_share : change.high_share;
    update(index, change.time);
  }
}

void Tools::update(std::size_t index, Cycles time) {
  Tool& tool = tools_[index];
  tool.off_since = tool.drive > 0 || tool.switched ? never : std::min(tool.off_since, time);
  const double level = tool.switched || !tool.output.on_pin.connected ? tool.drive : 0;
  if (level == tool.level) return;
  tool.level = level;
  if (context_.observer != nullptr) context_.observer->on_output(index, time, level);
  if (only_counting_) tool.tally.count_change();
  if (!judging_) return;
  if (tool.watch) tool.watch->on_level(time, level);
  if (laser_ && tool.output.kind == OutputKind::laser) laser_->on_level(time, level);
}

void Tools::start(Cycles time) {
  if (judging_ || halt_) return;
  judging_ = true;
  for (const Tool& tool : tools_) {
    const Output& output = tool.output;
    // A halt and a reset look alike from here.
    const bool certain = !has_halted_ || output.startup_duty == output.halt_duty;
    const auto value = certain ? std::optional(output.startup_duty) : std::nullopt;
    if (tool.watch) tool.watch->restart(time, tool.level, value);
    if (laser_ && output.kind == OutputKind::laser) laser_->restart(time, tool.level);
  }
}

void Tools::expect(std::size_t output, const Order& order) {
  if (judging_ && tools_[output].watch) tools_[output].watch->expect(order);
}

void Tools::on_accepted(std::uint64_t ticket, Cycles time) {
  if (!judging_) return;
  for (OutputWatch* watch : watches_) watch->on_accepted(ticket, time);
}

void Tools::on_enter(const Segment& segment, Cycles time) {
  if (!judging_) return;
  for (OutputWatch* watch : watches_) watch->on_move_start(segment.move_number, time);
  if (laser_) laser_->on_enter(segment, time);
}

void Tools::on_leave(const Segment& segment, Cycles time) {
  if (!judging_ || !segment.ends_move()) return;
  for (OutputWatch* watch : watches_) watch->on_move_end(segment, time);
}

void Tools::halt(Moment moment) {
  if (halt_) return;
  finish(moment.time);
  has_halted_ = true;
  halt_ = moment;
}

void Tools::finish(Cycles time) {
  if (judging_) {
    for (OutputWatch* watch : watches_) watch->finish(time);
    if (laser_) laser_->finish(time);
  }
  judging_ = false;
  if (!halt_) return;
  for (const Tool& tool : tools_) check_halt(tool, *halt_, time);
  halt_.reset();
}

void Tools::check_halt(const Tool& tool, Moment halt, Cycles time) {
  if (tool.output.halt_duty > 0 || tool.output.startup_duty > 0) return;
  const Cycles last_on = std::min(tool.off_since, time);
  const double limit_ms = context_.limits.output_after_halt_ms;
  if (last_on <= halt.time + from_ms(limit_ms)) return;
  context_.findings.add("output_after_halt", "", {halt.time + from_ms(limit_ms), halt.line},
                        {fmt::format("{} was still on {} after the halt, and {:g} ms are allowed",
                                     tool.output.name, time_text(last_on - halt.time), limit_ms),
                         to_ms(last_on - halt.time), limit_ms, "ms"});
}

std::vector<OutputJudgement> Tools::judgements() const {
  std::vector<OutputJudgement> found;
  for (const Tool& tool : tools_) {
    if (tool.output.kind == OutputKind::heater) continue;
    found.push_back(tool.tally.judgement(tool.output.name));
  }
  return found;
}

}  // namespace stepbench::harness::checks
