// What a trace says about its run before the first sample.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "harness/base/motor.hpp"
#include "harness/config/machine.hpp"
#include "harness/job/job_source.hpp"
#include "harness/trace/column.hpp"

namespace stepbench::harness {

struct Scenario;

inline constexpr std::string_view trace_file_name = "trace.sbt";
inline constexpr std::uint32_t trace_version = 1;

struct TraceMotor {
  bool present = false;
  double steps_per_mm = 0;  // 0 where it is not known, as in a bare capture
};

struct TraceOutput {
  std::string name;
  bool laser = false;
};

struct TraceInfo {
  std::string scenario;
  std::string target;  // sim, emu, hil or capture
  std::string machine;
  PerMotor<TraceMotor> motors;
  Geometry geometry;
  std::vector<TraceOutput> outputs;  // as Machine::outputs
};

TraceInfo trace_info(const Scenario& scenario);

void save_info(const TraceInfo& info, ColumnWriter& column);
// Throws DamagedChunk.
TraceInfo load_info(ColumnReader& column);

}  // namespace stepbench::harness
