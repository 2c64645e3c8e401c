#include "hil/board/homing_watch.hpp"

#include <algorithm>
#include <utility>

namespace stepbench::hil {

void HomingWatch::on_edges(std::span<const harness::PortEdge> edges) {
  edges_.insert(edges_.end(), edges.begin(), edges.end());
}

void HomingWatch::on_pwm(const harness::PwmChange& change) { duties_.push_back(change); }

void HomingWatch::on_probes(std::span<const harness::ProbeWord> words) {
  observation_.on_probes(words);
  for (const harness::ProbeWord& word : words) {
    if (word.channel == core::probe::Channel::state) states_.push_back(word);
  }
}

void HomingWatch::flush() {
  std::vector<std::pair<harness::Cycles, std::size_t>> turns;
  for (const harness::ProbeWord& state : states_) turns.emplace_back(state.time, turns.size());
  for (const harness::PwmChange& duty : duties_) turns.emplace_back(duty.time, turns.size());
  std::ranges::sort(turns);
  for (const auto& [time, index] : turns) {
    pass_edges_until(time);
    if (index >= states_.size()) {
      observation_.on_pwm(duties_[index - states_.size()]);
      continue;
    }
    const bool homing =
        states_[index].value == static_cast<std::uint32_t>(core::probe::State::homing);
    if (std::exchange(homing_, homing) == homing) continue;
    homing ? judge_.begin_homing(time) : end_homing(time);
  }
  pass_edges_until(harness::never);
  states_.clear();
  duties_.clear();
}

void HomingWatch::pass_edges_until(harness::Cycles time) {
  const auto end = std::ranges::upper_bound(edges_, time, {}, &harness::PortEdge::time);
  const std::span<const harness::PortEdge> due(edges_.begin(), end);
  for (const harness::PortEdge& edge : due) {
    for (std::size_t motor = 0; motor < homed_.size(); ++motor) {
      const harness::Pin& step = machine_.motors[motor].step;
      if (edge.port != step.port) continue;
      const bool level = (edge.levels & step.mask()) != 0;
      if (std::exchange(step_levels_[motor], level) != level && homing_) homed_[motor] = true;
    }
  }
  observation_.on_edges(due);
  edges_.erase(edges_.begin(), end);
}

void HomingWatch::end_homing(harness::Cycles time) {
  judge_.end_homing(time);
  const harness::Steps steps = judge_.position_steps();
  harness::Position tool_mm{};
  for (std::size_t motor = 0; motor < homed_.size(); ++motor) {
    if (homed_[motor]) origin_[motor] = steps[motor];
    tool_mm[motor] = machine_.endstops[motor].home_position_mm;
  }
  if (std::exchange(homed_, {}) != std::array{true, true, true}) return;
  observation_.recording().to_trace(
      [&](harness::TraceWriter& trace) { trace.on_homed(time, tool_mm, steps); });
}

void HomingWatch::correct(harness::Report& report) const {
  for (std::size_t motor = 0; motor < homed_.size(); ++motor) {
    const auto row = report.motors.find(std::string(harness::motor_names[motor]));
    if (row == report.motors.end()) continue;
    row->second.position_steps = row->second.position_steps.value_or(0) - origin_[motor];
  }
}

}  // namespace stepbench::hil
