// A listener that keeps all that a target tells it.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "harness/target/target.hpp"

namespace stepbench::test {

using harness::Cycles;

inline constexpr Cycles us = harness::cycles_per_us;
inline constexpr Cycles ms = harness::cycles_per_ms;
inline constexpr Cycles second = harness::cycles_per_second;

struct Recorder : harness::TargetListener {
  std::vector<harness::PortEdge> edges;
  std::vector<harness::PwmChange> pwm;
  std::vector<harness::ProbeWord> probes;
  std::vector<harness::InterruptSpan> spans;
  std::vector<harness::Violation> violations;
  std::vector<std::string> warnings;
  bool keeps_spans = false;

  void on_edges(std::span<const harness::PortEdge> more) override {
    edges.insert(edges.end(), more.begin(), more.end());
  }
  void on_pwm(const harness::PwmChange& change) override { pwm.push_back(change); }
  void on_probes(std::span<const harness::ProbeWord> more) override {
    probes.insert(probes.end(), more.begin(), more.end());
  }
  void on_interrupts(std::span<const harness::InterruptSpan> more) override {
    spans.insert(spans.end(), more.begin(), more.end());
  }
  bool wants_interrupts() const override { return keeps_spans; }
  void on_violation(const harness::Violation& violation) override {
    violations.push_back(violation);
  }
  void on_warning(const std::string& warning) override { warnings.push_back(warning); }

  // When the pin changed to `level`. Its level at power-on is no change.
  std::vector<Cycles> times_of(unsigned port, unsigned bit, bool level) const {
    std::vector<Cycles> times;
    bool was = level;
    for (const harness::PortEdge& edge : edges) {
      if (edge.port != port) continue;
      const bool is = (edge.levels >> bit & 1) != 0;
      if (is == level && was != level) times.push_back(edge.time);
      was = is;
    }
    return times;
  }

  bool level_of(unsigned port, unsigned bit) const {
    const auto last = std::find_if(edges.rbegin(), edges.rend(),
                                   [&](const auto& edge) { return edge.port == port; });
    return last != edges.rend() && (last->levels >> bit & 1) != 0;
  }

  // The rules that fired, each once.
  std::vector<std::string> rules() const {
    std::vector<std::string> names;
    for (const harness::Violation& violation : violations) {
      if (std::ranges::count(names, violation.rule) == 0) names.push_back(violation.rule);
    }
    return names;
  }
};

}  // namespace stepbench::test
