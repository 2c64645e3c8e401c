#include "harness/trace/trace_info.hpp"

#include <algorithm>
#include <cmath>

#include "harness/scenario/scenario.hpp"
#include "harness/trace/series.hpp"

namespace stepbench::harness {

TraceInfo trace_info(const Scenario& scenario) {
  constexpr std::array<const char*, 3> targets{"sim", "emu", "hil"};
  const Machine& machine = scenario.machine;
  TraceInfo info;
  info.scenario = scenario.name;
  info.target = targets[static_cast<std::size_t>(scenario.target)];
  info.machine = machine.name;
  info.geometry = machine.geometry;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    info.motors[motor] = {machine.motors[motor].present(), machine.motors[motor].steps_per_mm};
  }
  for (const Output& output : machine.outputs) {
    info.outputs.push_back({output.name, output.kind == OutputKind::laser});
  }
  return info;
}

// The geometry is not stored: the toolpath is already in the tool's coordinates.
void save_info(const TraceInfo& info, ColumnWriter& column) {
  column.put_text(info.scenario);
  column.put_text(info.target);
  column.put_text(info.machine);
  for (const TraceMotor& motor : info.motors) {
    column.put(motor.present ? 1 : 0);
    column.put_real(motor.steps_per_mm);
  }
  const std::size_t outputs = std::min(info.outputs.size(), series::max_outputs);
  column.put(outputs);
  for (std::size_t output = 0; output < outputs; ++output) {
    column.put_text(info.outputs[output].name);
    column.put(info.outputs[output].laser ? 1 : 0);
  }
}

TraceInfo load_info(ColumnReader& column) {
  TraceInfo info;
  info.scenario = column.get_text();
  info.target = column.get_text();
  info.machine = column.get_text();
  for (TraceMotor& motor : info.motors) {
    motor.present = column.get() != 0;
    const double steps_per_mm = column.get_real();
    motor.steps_per_mm = std::isnormal(steps_per_mm) && steps_per_mm > 0 ? steps_per_mm : 0;
  }
  info.outputs.resize(column.get_below(series::max_outputs + 1));
  for (TraceOutput& output : info.outputs) {
    output.name = column.get_text();
    output.laser = column.get() != 0;
  }
  return info;
}

}  // namespace stepbench::harness
