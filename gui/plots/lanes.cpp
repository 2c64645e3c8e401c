#include "gui/plots/lanes.hpp"

#include "gui/model/record_text.hpp"
#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"
#include "harness/target/exception_name.hpp"
#include "harness/trace/trace_writer.hpp"

namespace stepbench::gui {
namespace {

namespace series = harness::series;
using harness::OwnerGroup;
using harness::Trace;
using Style = Curve::Style;

// The top of the stack first.
constexpr std::array stacked_groups{OwnerGroup::stepper, OwnerGroup::extruder, OwnerGroup::laser,
                                    OwnerGroup::spindle, OwnerGroup::switches, OwnerGroup::other};

bool is_capture(const Trace& trace) { return trace.info().target == "capture"; }

bool is_ever_set(const Trace& trace, harness::SeriesId id) {
  return trace.has(id) && (trace.range(id).high != 0 || trace.range(id).low != 0);
}

bool has_records_of(const Trace& trace, OwnerGroup group) {
  return trace.has(series::of(series::leading, group)) ||
         trace.has(series::of(series::following, group)) ||
         trace.has(series::of(series::fired, group));
}

// Leaves out a curve that the run has no data for.
void add(Lane& lane, const Trace& trace, Curve curve) {
  if (curve.has_height() ? !trace.has(curve.id) : !is_ever_set(trace, curve.id)) return;
  if (curve.unit.isEmpty()) curve.unit = lane.unit;
  lane.curves.push_back(std::move(curve));
}

Lane queue_lane(const Trace& trace) {
  Lane lane{.title = "Queue fill", .unit = "bytes", .weight = 5, .why_empty = why_no_queue(trace)};
  const bool by_owner = trace.has(series::queue_stack);
  for (const OwnerGroup group : stacked_groups) {
    if (group != OwnerGroup::stepper && !has_records_of(trace, group)) continue;
    add(lane, trace,
        {series::of(series::queue_stack, group), by_owner ? group_name(group) : "all records",
         theme().of(group), Style::area});
  }
  add(lane, trace, {series::queue_capacity, "capacity", theme().ink, Style::limit});
  add(lane, trace, {series::underrun, "underrun", theme().bad, Style::flag});
  return lane;
}

// The first row is the leads, of any owner; then a row for each owner that follows.
Lane action_lane(const Trace& trace) {
  Lane lane{Lane::Kind::actions, "Lead and follow", {}, 2};
  lane.why_empty = trace.has(series::queue_stack) ? "no action has run" : why_no_queue(trace);
  if (trace.has(series::queue_bytes) && !trace.has(series::queue_stack)) {
    lane.why_empty = "a real board reports its queue's fill, but not each action";
  }
  for (const OwnerGroup group : stacked_groups) {
    if (lane.curves.empty() && has_records_of(trace, group)) {
      lane.curves.push_back({series::of(series::leading, OwnerGroup::stepper), "lead",
                             theme().of(OwnerGroup::stepper)});
    }
    if (trace.has(series::of(series::following, group)) ||
        trace.has(series::of(series::fired, group))) {
      lane.curves.push_back(
          {series::of(series::following, group), group_name(group), theme().of(group)});
    }
  }
  return lane;
}

Lane skew_lane(const Trace& trace) {
  Lane lane{.title = "Follow skew", .unit = "µs"};
  lane.why_empty =
      trace.has(series::step) ? "no tool has changed with the motion" : why_no_pins(trace);
  if (is_capture(trace)) lane.why_empty = "a capture holds only the motors' pins";
  for (std::size_t output = 0; output < trace.info().outputs.size(); ++output) {
    add(lane, trace,
        {series::skew + output, shown(trace.info().outputs[output].name),
         theme().hue(lane.curves.size() + 2), Style::dot, 1.0 / harness::cycles_per_us});
  }
  return lane;
}

Lane flight_lane(const Trace& trace) {
  const auto mark = [](harness::HostMark kind) {
    return series::host_mark + static_cast<std::size_t>(kind);
  };
  Lane lane{.title = "In flight", .unit = "commands", .weight = 3};
  lane.why_empty = is_capture(trace) ? "a capture holds only pins" : "nothing has been sent";
  add(lane, trace, {series::paused, "paused", theme().hue(6), Style::shade});
  add(lane, trace, {series::in_flight, "in flight", theme().hue(2), Style::area});
  add(lane, trace, {series::unfinished, "unfinished", theme().hue(3)});
  add(lane, trace, {series::unaccepted, "awaiting ok", theme().hue(0)});
  add(lane, trace, {series::host_capacity, "capacity", theme().ink, Style::limit});
  add(lane, trace, {mark(harness::HostMark::resend), "resend", theme().bad, Style::flag});
  add(lane, trace, {mark(harness::HostMark::halt), "halt", theme().ink, Style::flag});
  add(lane, trace, {mark(harness::HostMark::event), "event", theme().hue(1), Style::flag});
  return lane;
}

Lane out_queue_lane(const Trace& trace) {
  Lane lane{.title = "Out-queue", .unit = "messages", .why_empty = why_no_queue(trace)};
  if (trace.has(series::queue_bytes)) {
    lane.why_empty = trace.has(series::queue_stack)
                         ? "no message has had to wait"
                         : "a real board gives only high-water marks: export the report";
  }
  for (std::size_t port = 0; port < series::max_out_ports; ++port) {
    const QString name = out_port_name(port);
    add(lane, trace, {series::out_depth + port, name, theme().hue(port)});
    add(lane, trace, {series::out_dropped + port, name + " dropped", theme().bad, Style::flag});
  }
  return lane;
}

Lane speed_lane(const Trace& trace) {
  Lane lane{.title = speed_lane_title, .unit = "mm/s", .weight = 5};
  lane.why_empty = trace.has(series::step) ? "no motor has moved" : why_no_pins(trace);
  for (const harness::TraceMotor& motor : trace.info().motors) {
    if (motor.present && motor.steps_per_mm == 0) lane.unit = "steps/s";
  }
  const bool in_steps = lane.unit != "mm/s";
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    const harness::TraceMotor& described = trace.info().motors[motor];
    if (!described.present || !is_ever_set(trace, series::speed + motor)) continue;
    const bool turns = motor == harness::motor_a && !in_steps;
    add(lane, trace,
        {series::speed + motor, turns ? "A (°/s)" : shown(harness::motor_names[motor]),
         theme().hue(motor), Style::line, in_steps ? 1 : 1 / described.steps_per_mm,
         turns ? "°/s" : ""});
  }
  return lane;
}

// Motors and tools that never stir would only take room.
Lane pin_lane(const Trace& trace) {
  Lane lane{Lane::Kind::pins, "Pins", {}, 3};
  lane.why_empty = trace.has(series::step) ? "no pin has changed" : why_no_pins(trace);
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    const harness::Cell& step = trace.range(series::step + motor);
    if (step.low == step.high) continue;
    const QString name = shown(harness::motor_names[motor]);
    add(lane, trace, {series::step + motor, name + " STEP", theme().hue(motor)});
    add(lane, trace, {series::dir + motor, name + " DIR", theme().hue(motor)});
  }
  for (std::size_t output = 0; output < trace.info().outputs.size(); ++output) {
    if (!is_ever_set(trace, series::output + output)) continue;
    add(lane, trace,
        {series::output + output, shown(trace.info().outputs[output].name), theme().hue(5),
         Style::area, 100.0 / series::full_level, "%"});
  }
  return lane;
}

Lane interrupt_lane(const Trace& trace) {
  Lane lane{Lane::Kind::interrupts, "Interrupts", {}, 2};
  lane.why_empty = is_capture(trace) ? "a capture holds only pins" : "no interrupt has run";
  if (trace.info().target == "hil") {
    lane.why_empty = "a real board gives only totals: see the Interrupts panel";
  }
  for (unsigned exception = 0; exception < series::max_exceptions; ++exception) {
    add(lane, trace,
        {series::interrupt + exception, shown(harness::exception_name(exception)),
         theme().hue(lane.curves.size()), Style::area, 1, "cycles"});
  }
  return lane;
}

}  // namespace

std::vector<Lane> lanes_of(const Trace& trace) {
  return {queue_lane(trace),     action_lane(trace), skew_lane(trace), flight_lane(trace),
          out_queue_lane(trace), speed_lane(trace),  pin_lane(trace),  interrupt_lane(trace)};
}

QString why_no_queue(const Trace& trace) {
  if (is_capture(trace)) return "a capture holds only pins";
  return "this firmware has not reported its queues; stepbench's own core does";
}

QString why_no_pins(const Trace& trace) {
  return trace.info().target == "hil" ? "a real board's pins are seen only with a logic analyser"
                                      : "no pin has changed";
}

}  // namespace stepbench::gui
