// With no job to read, only our core's probes tell when it homes. The pins still give the position.
#pragma once

#include <vector>

#include "harness/run/observation.hpp"

namespace stepbench::hil {

// Stands between a target and its observation, and puts each homing in its place among the edges.
class HomingWatch final : public harness::TargetListener {
 public:
  // Both outlive it.
  HomingWatch(const harness::Machine& machine, harness::Observation& observation,
              harness::Judge& judge)
      : machine_(machine), observation_(observation), judge_(judge) {}

  // Call it whenever the target has run.
  void flush();
  // Makes each motor's position count from its last homing.
  void correct(harness::Report& report) const;

  void on_edges(std::span<const harness::PortEdge> edges) override;
  void on_pwm(const harness::PwmChange& change) override;
  void on_probes(std::span<const harness::ProbeWord> words) override;
  void on_interrupts(std::span<const harness::InterruptSpan> spans) override {
    observation_.on_interrupts(spans);
  }
  bool wants_interrupts() const override { return observation_.wants_interrupts(); }
  void on_violation(const harness::Violation& violation) override {
    observation_.on_violation(violation);
  }
  void on_warning(const std::string& warning) override { observation_.on_warning(warning); }

 private:
  void pass_edges_until(harness::Cycles time);
  void end_homing(harness::Cycles time);

  const harness::Machine& machine_;
  harness::Observation& observation_;
  harness::Judge& judge_;
  std::vector<harness::PortEdge> edges_;
  std::vector<harness::PwmChange> duties_;
  std::vector<harness::ProbeWord> states_;
  bool homing_ = false;
  std::array<bool, 3> step_levels_{};
  std::array<bool, 3> homed_{};  // in this homing
  harness::Steps origin_{};
};

}  // namespace stepbench::hil
