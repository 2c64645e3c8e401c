// Watches a target: gives its edges to the judge and to the files, and reports what they showed.
// It needs no streamer, so it also serves a virtual board that someone else sends to.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/checks/judge.hpp"
#include "harness/report/report.hpp"
#include "harness/run/queue_gauge.hpp"
#include "harness/run/recording.hpp"

namespace stepbench::harness {

// A motor's part of the report, from the checker's figures.
MotorReport motor_report(const PulseFigures& figures, const Driver& driver);

class Observation final : public TargetListener {
 public:
  // With no `mode` there are no edges to judge. The scenario outlives it.
  Observation(const Scenario& scenario, const Exports& exports, std::optional<Judge::Mode> mode);

  void on_edges(std::span<const PortEdge> edges) override;
  void on_pwm(const PwmChange& change) override;
  void on_probes(std::span<const ProbeWord> words) override;
  void on_interrupts(std::span<const InterruptSpan> spans) override;
  bool wants_interrupts() const override { return recording_.has_timeline(); }
  void on_violation(const Violation& violation) override;
  void on_warning(const std::string& warning) override;

  // Null where there are no edges.
  Judge* judge() { return judge_ ? &*judge_ : nullptr; }
  Recording& recording() { return recording_; }
  bool cpu_faulted() const { return cpu_faulted_; }

  // The judge forgets old moves, so call this now and then to keep each interrupt's worst line.
  void note_worst_lines(CpuProfile profile);

  // Once, at the end: all that the target and its pins tell, with no verdict yet. `complete` is as
  // for Judge::finish(). Call recording().finish() when the report has all its violations.
  Report report(const Target& target, bool complete);

 private:
  void add_judgement(Report& report, const Judgement& judgement) const;

  const Scenario& scenario_;
  Recording recording_;
  std::optional<Judge> judge_;
  QueueGauge queue_;
  CpuProfile profile_;
  std::vector<Violation> violations_;
  std::vector<std::string> warnings_;
  bool cpu_faulted_ = false;
};

}  // namespace stepbench::harness
