#include "harness/run/observation.hpp"

#include <algorithm>
#include <array>

namespace stepbench::harness {

MotorReport motor_report(const PulseFigures& figures, const Driver& driver) {
  const auto known = [](double ns) { return ns > 0 ? std::optional(ns) : std::nullopt; };
  const double period_ns = figures.min_period_ns.value_or(0);
  return {.position_steps = figures.position_steps,
          .pulses = figures.pulses,
          .min_high_ns = figures.min_high_ns,
          .min_low_ns = figures.min_low_ns,
          .min_dir_setup_ns = figures.min_dir_setup_ns,
          .min_dir_hold_ns = figures.min_dir_hold_ns,
          .max_rate_hz = period_ns > 0 ? std::optional(1e9 / period_ns) : std::nullopt,
          .driver = {driver.model, known(driver.step_high_ns), known(driver.step_low_ns),
                     known(driver.dir_setup_ns), known(driver.dir_hold_ns)}};
}

Observation::Observation(const Scenario& scenario, const Exports& exports,
                         std::optional<Judge::Mode> mode)
    : scenario_(scenario), recording_(scenario, exports), warnings_(scenario.warnings) {
  if (mode) judge_.emplace(scenario, recording_.has_timeline() ? &recording_ : nullptr, *mode);
}

void Observation::on_edges(std::span<const PortEdge> edges) {
  if (judge_) judge_->on_edges(edges);
  recording_.on_edges(edges);
}

void Observation::on_pwm(const PwmChange& change) {
  if (judge_) judge_->on_pwm(change);
  recording_.on_pwm(change);
}

void Observation::on_probes(std::span<const ProbeWord> words) {
  for (const ProbeWord& word : words) {
    if (word.channel == core::probe::Channel::record_data) continue;
    queue_.apply(word);
    recording_.on_queue(word.time, queue_.bytes(), queue_.moves());
  }
  recording_.to_trace([&](TraceWriter& trace) { trace.on_probes(words); });
}

void Observation::on_interrupts(std::span<const InterruptSpan> spans) {
  recording_.on_interrupts(spans);
}

void Observation::on_violation(const Violation& violation) {
  cpu_faulted_ |= violation.rule == "cpu_fault";
  for (Violation& earlier : violations_) {
    if (earlier.rule != violation.rule || earlier.motor != violation.motor) continue;
    earlier.count += violation.count;
    return;
  }
  Violation& first = violations_.emplace_back(violation);
  if (judge_ && !first.line) first.line = judge_->line_at(from_seconds(first.time_s));
}

void Observation::on_warning(const std::string& warning) {
  if (std::ranges::find(warnings_, warning) == warnings_.end()) warnings_.push_back(warning);
}

void Observation::note_worst_lines(CpuProfile profile) {
  for (InterruptProfile& interrupt : profile.interrupts) {
    const auto before =
        std::ranges::find(profile_.interrupts, interrupt.name, &InterruptProfile::name);
    if (before != profile_.interrupts.end() && before->worst_at == interrupt.worst_at) {
      interrupt.worst_line = before->worst_line;
    } else if (judge_ && interrupt.worst_at) {
      interrupt.worst_line = judge_->line_at(*interrupt.worst_at);
    }
  }
  profile_ = std::move(profile);
}

Report Observation::report(const Target& target, bool complete) {
  constexpr std::array<const char*, 3> target_names{"sim", "emu", "hil"};
  note_worst_lines(target.profile());
  Report report{.scenario = scenario_.name,
                .target = target_names.at(static_cast<std::size_t>(scenario_.target)),
                .machine = scenario_.machine.name,
                .time = {.simulated_s = to_seconds(target.now())},
                .queue = queue_.report(),
                .cpu = profile_,
                .violations = violations_,
                .warnings = warnings_};
  if (judge_) add_judgement(report, judge_->finish(target.now(), complete));
  return report;
}

void Observation::add_judgement(Report& report, const Judgement& judgement) const {
  report.position_source = "pins";
  report.time.motion_s = judgement.motion_s;
  report.max_follow_error_steps = judgement.max_follow_error_steps;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (!scenario_.machine.motors[motor].present()) continue;
    MotorReport& row = report.motors[std::string(motor_names[motor])];
    row = motor_report(judgement.motors[motor].figures, scenario_.drivers[motor]);
    row.expected_steps = judgement.motors[motor].expected_steps;
  }
  for (const OutputJudgement& output : judgement.outputs) {
    report.outputs[output.name] = {output.changes, output.max_skew_us};
  }
  std::ranges::copy(judgement.violations, std::back_inserter(report.violations));
  std::ranges::copy(judgement.warnings, std::back_inserter(report.warnings));
}

}  // namespace stepbench::harness
