#include "harness/run/recording.hpp"

#include <fmt/core.h>

#include "harness/report/wording.hpp"

namespace stepbench::harness {

Recording::Recording(const Scenario& scenario, const Exports& exports) {
  if (!exports.vcd.empty()) vcd_.emplace(exports.vcd, scenario.machine, exports.window);
  if (!exports.perfetto.empty()) {
    PerfettoWriter& timeline = perfetto_.emplace(exports.perfetto, exports.window);
    for (const char* name : {"queue bytes", "queue moves", "in flight"}) timeline.add_counter(name);
    for (const Output& output : scenario.machine.outputs) timeline.add_counter(output.name);
  }
  if (!exports.trace_dir.empty()) {
    trace_ = std::make_unique<TraceWriter>(exports.trace_dir, trace_info(scenario), scenario.job);
  }
}

void Recording::on_edges(std::span<const PortEdge> edges) {
  if (vcd_) vcd_->on_edges(edges);
}

void Recording::on_pwm(const PwmChange& change) {
  if (vcd_) vcd_->on_pwm(change);
}

void Recording::on_interrupts(std::span<const InterruptSpan> spans) {
  to_trace([&](TraceWriter& trace) { trace.on_interrupts(spans); });
  if (perfetto_) perfetto_->on_interrupts(spans);
}

void Recording::on_queue(Cycles time, std::uint32_t bytes, std::uint32_t moves) {
  if (!perfetto_) return;
  perfetto_->on_count(queue_bytes, time, bytes);
  perfetto_->on_count(queue_moves, time, moves);
}

void Recording::on_host(Cycles time, const HostCounts& counts) {
  to_trace([&](TraceWriter& trace) { trace.on_host(time, counts); });
  if (perfetto_) perfetto_->on_count(in_flight, time, counts.in_flight);
}

void Recording::on_motor_pins(std::span<const MotorPins> changes) {
  to_trace([&](TraceWriter& trace) { trace.on_motor_pins(changes); });
}

void Recording::on_output(std::size_t output, Cycles time, double level) {
  to_trace([&](TraceWriter& trace) { trace.on_output(output, time, level); });
  if (perfetto_) perfetto_->on_count(first_output + output, time, level);
}

void Recording::on_line(Cycles time, std::uint32_t line) {
  to_trace([&](TraceWriter& trace) { trace.on_line(time, line); });
  if (perfetto_) perfetto_->on_line(time, line);
}

void Recording::on_skew(std::size_t output, Cycles due, Cycles time, std::uint32_t line) {
  to_trace([&](TraceWriter& trace) { trace.on_skew(output, due, time, line); });
}

void Recording::finish(Cycles end, Report& report) {
  to_trace([&](TraceWriter& trace) { trace.finish(end); });
  attempt([&] {
    if (vcd_) vcd_->finish(end);
    if (perfetto_) perfetto_->finish(end, report.violations);
  });
  if (perfetto_ && perfetto_->cut_at() != never) {
    report.warnings.push_back(
        fmt::format("the Perfetto file ends at {:.3f} s, after {} events; choose a part with "
                    "--window FROM:TO",
                    to_seconds(perfetto_->cut_at()), with_commas(PerfettoWriter::max_events)));
  }
  if (error_.empty() || report.error == error_) return;
  report.error += report.error.empty() ? error_ : "; " + error_;
}

}  // namespace stepbench::harness
