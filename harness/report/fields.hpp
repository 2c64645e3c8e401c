// The keys of the report, listed once for both the writer and the reader of its JSON form.
// `io(key, member)` handles a member; `io.derived(key, value)` is written, and not read back.
#pragma once

#include <string>

#include "harness/report/report.hpp"

namespace stepbench::harness {

void fields(auto& io, TimeReport& time) {
  io("simulated_s", time.simulated_s);
  io("wall_s", time.wall_s);
  io("motion_s", time.motion_s);
  io("ideal_s", time.ideal_s);
}

void fields(auto& io, SlowdownReport& slowdown) {
  io("stage", slowdown.stage);
  io("reason", slowdown.reason);
}

void fields(auto& io, DriverReport& driver) {
  io("model", driver.model);
  io("step_high_ns", driver.step_high_ns);
  io("step_low_ns", driver.step_low_ns);
  io("dir_setup_ns", driver.dir_setup_ns);
  io("dir_hold_ns", driver.dir_hold_ns);
}

void fields(auto& io, MotorReport& motor) {
  io("position_steps", motor.position_steps);
  io("expected_steps", motor.expected_steps);
  io("pulses", motor.pulses);
  io("min_high_ns", motor.min_high_ns);
  io("min_low_ns", motor.min_low_ns);
  io("min_dir_setup_ns", motor.min_dir_setup_ns);
  io("min_dir_hold_ns", motor.min_dir_hold_ns);
  io("max_rate_hz", motor.max_rate_hz);
  io("driver", motor.driver);
}

void fields(auto& io, QueueReport& queue) {
  io("capacity_bytes", queue.capacity_bytes);
  io("peak_bytes", queue.peak_bytes);
  io("peak_moves", queue.peak_moves);
  io("underruns", queue.underruns);
}

void fields(auto& io, InFlightReport& in_flight) {
  io("capacity", in_flight.capacity);
  io("peak", in_flight.peak);
  io("sent", in_flight.sent);
  io("completed", in_flight.completed);
  io("resends", in_flight.resends);
}

void fields(auto& io, LinkReport& link) {
  io("sent_bytes", link.sent_bytes);
  io("received_bytes", link.received_bytes);
  io("dropped_bytes", link.dropped_bytes);
  io("corrupted_bytes", link.corrupted_bytes);
  io("overflow_events", link.overflow_events);
}

void fields(auto& io, OutQueueReport& port) {
  io("high_water", port.high_water);
  io("dropped", port.dropped);
}

void fields(auto& io, OutputReport& output) {
  io("changes", output.changes);
  io("max_skew_us", output.max_skew_us);
}

void fields(auto& io, HistogramBin& bin) {
  io("from_cycles", bin.from_cycles);
  io("count", bin.count);
}

void fields(auto& io, CycleSpread& spread) {
  io("min", spread.min);
  io("mean", spread.mean);
  io("p99", spread.p99);
  io("max", spread.max);
  io("histogram", spread.histogram);
}

void fields(auto& io, InterruptProfile& interrupt) {
  io("count", interrupt.count);
  io("load", interrupt.load);
  io("cycles", interrupt.cycles);
  io("latency_cycles", interrupt.latency_cycles);
  io.seconds("worst_at_s", interrupt.worst_at);
  io("worst_line", interrupt.worst_line);
  io("period_cycles", interrupt.period_cycles);
}

void fields(auto& io, FunctionCost& function) {
  io("name", function.name);
  io("cycles", function.cycles);
}

void fields(auto& io, CpuProfile& cpu) {
  io("instructions", cpu.instructions);
  io("cycles", cpu.cycles);
  io("load", cpu.load);
  io("stack_peak_bytes", cpu.stack_peak_bytes);
  io("static_ram_bytes", cpu.static_ram_bytes);
  io("functions", cpu.functions);
}

void fields(auto& io, Violation& violation) {
  io("rule", violation.rule);
  io("motor", violation.motor);
  io("count", violation.count);
  io("time_s", violation.time_s);
  io("line", violation.line);
  io("measured", violation.measured);
  io("limit", violation.limit);
  io("unit", violation.unit);
  io.derived("message", message_of(violation));
  io("what", violation.what);
  io("advice", violation.advice);
}

void fields(auto& io, ExpectationReport& expectation) {
  io("key", expectation.key);
  io("met", expectation.met);
  io("message", expectation.message);
}

void fields(auto& io, Report& report) {
  io.derived("version", report_version);
  io("scenario", report.scenario);
  io("target", report.target);
  io("machine", report.machine);
  io("firmware", report.firmware);
  io("varied", report.varied);
  io("verdict", report.verdict);
  io("error", report.error);
  io("bad_input", report.bad_input);
  io("ended", report.ended);
  io("position_source", report.position_source);
  io("time", report.time);
  io("slowdown", report.slowdown);
  io("motors", report.motors);
  io("max_follow_error_steps", report.max_follow_error_steps);
  io("queue", report.queue);
  io("in_flight", report.in_flight);
  io("link", report.link);
  io("out_queue", report.out_queue);
  io("outputs", report.outputs);
  io("timing", report.cpu.timing);
  io.by_name("interrupts", report.cpu.interrupts);
  io("cpu", report.cpu);
  io("violations", report.violations);
  io("expected_violations", report.expected_violations);
  io("expectations", report.expectations);
  io("warnings", report.warnings);
}

}  // namespace stepbench::harness
