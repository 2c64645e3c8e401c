#include "gui/model/vcd_export.hpp"

#include <algorithm>

#include "harness/export/vcd_writer.hpp"
#include "harness/trace/trace.hpp"

namespace stepbench::gui {
namespace {

// The writer takes a machine's ports. A trace no longer knows them, so the motors are wired to
// port 0 and the tools to port 1.
constexpr std::uint8_t first_dir_bit = 8;
constexpr std::uint8_t first_enable_bit = 16;  // low for a driver that is on

harness::Machine wiring_of(const harness::TraceInfo& info) {
  const auto pin = [](std::uint8_t port, std::size_t bit) {
    return harness::Pin{port, static_cast<std::uint8_t>(bit), true};
  };
  harness::Machine machine;
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    if (!info.motors[motor].present) continue;
    machine.motors[motor].step = pin(0, motor);
    machine.motors[motor].dir = pin(0, first_dir_bit + motor);
    machine.motors[motor].enable = pin(0, first_enable_bit + motor);
  }
  for (const harness::TraceOutput& output : info.outputs) {
    machine.outputs.push_back({.name = output.name, .pin = pin(1, machine.outputs.size())});
  }
  return machine;
}

// Begins with the levels at `from`.
std::vector<harness::PortEdge> edges_of(const harness::Trace& trace, harness::Cycles from,
                                        harness::Cycles to) {
  std::vector<harness::PortEdge> edges;
  for (std::uint32_t output = 0; output < trace.info().outputs.size(); ++output) {
    for (const harness::Sample& sample :
         trace.samples(harness::series::output + output, from, to)) {
      edges.push_back({sample.time, sample.value > 0 ? 1U << output : 0, 1, 1U << output});
    }
  }
  std::ranges::stable_sort(edges, {}, &harness::PortEdge::time);
  std::uint32_t tools = 0;
  for (harness::PortEdge& edge : edges) edge.levels = tools = (tools & ~edge.driven) | edge.levels;
  // Each tool's first level is known only once all of that moment are in.
  for (std::size_t i = edges.size(); i-- > 1;) {
    if (edges[i - 1].time == edges[i].time) edges[i - 1].levels = edges[i].levels;
  }
  trace.for_each_pins(from, to, [&](const harness::MotorPins& pins) {
    const std::uint32_t levels =
        pins.step | pins.dir << first_dir_bit | (pins.enabled ^ 0xFFU) << first_enable_bit;
    edges.push_back({std::max(pins.time, from), levels, 0, 0});
  });
  std::ranges::stable_sort(edges, {}, &harness::PortEdge::time);
  return edges;
}

}  // namespace

void export_vcd(const std::filesystem::path& run_folder, harness::TimeWindow window,
                const std::filesystem::path& file, const std::stop_token& stop) {
  constexpr harness::Cycles stretch = 5 * harness::cycles_per_second;
  const harness::Trace trace(run_folder);
  const harness::Cycles end = std::min(window.to, trace.end());
  harness::VcdWriter writer(file, wiring_of(trace.info()), window);
  for (harness::Cycles from = window.from; from <= end; from += stretch) {
    if (stop.stop_requested()) return;
    writer.on_edges(edges_of(trace, from, std::min(from + stretch - 1, end)));
  }
  writer.finish(end);
}

}  // namespace stepbench::gui
