// Everything that a run writes as it goes: the trace, the VCD and the Perfetto timeline.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/base/error.hpp"
#include "harness/checks/judge.hpp"
#include "harness/export/perfetto_writer.hpp"
#include "harness/export/vcd_writer.hpp"
#include "harness/trace/trace_writer.hpp"

namespace stepbench::harness {

// Its calls come from within a target, where nothing may throw: a write that fails sets error().
class Recording final : public JudgeObserver {
 public:
  // Throws InputError for a file that cannot be created.
  Recording(const Scenario& scenario, const Exports& exports);

  bool has_timeline() const { return trace_ || perfetto_; }
  const std::string& error() const { return error_; }

  void on_edges(std::span<const PortEdge> edges);
  void on_pwm(const PwmChange& change);
  void on_interrupts(std::span<const InterruptSpan> spans);
  void on_queue(Cycles time, std::uint32_t bytes, std::uint32_t moves);
  void on_host(Cycles time, const HostCounts& counts);

  void on_motor_pins(std::span<const MotorPins> changes) override;
  void on_output(std::size_t output, Cycles time, double level) override;
  void on_line(Cycles time, std::uint32_t line) override;
  void on_skew(std::size_t output, Cycles due, Cycles time, std::uint32_t line) override;

  // Calls `write` with the trace's writer, if there is one.
  void to_trace(const auto& write) {
    if (trace_) attempt([&] { write(*trace_); });
  }

  // Completes the files. Adds its warnings to the report, and its error unless that has one.
  void finish(Cycles end, Report& report);

 private:
  enum Counter : std::size_t { queue_bytes, queue_moves, in_flight, first_output };

  void attempt(const auto& write) {
    try {
      if (error_.empty()) write();
    } catch (const RunError& error) {
      error_ = error.what();
    }
  }

  std::unique_ptr<TraceWriter> trace_;
  std::optional<VcdWriter> vcd_;
  std::optional<PerfettoWriter> perfetto_;
  std::string error_;
};

}  // namespace stepbench::harness
