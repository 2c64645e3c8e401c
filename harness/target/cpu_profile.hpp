// What the interrupts and the CPU cost in a run. What a target cannot know is left empty.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "harness/base/time.hpp"

namespace stepbench::harness {

enum class Timing { assumed, modelled, measured };

struct HistogramBin {
  std::uint32_t from_cycles;  // up to the next bin's
  std::uint64_t count;
};

struct CycleSpread {
  double min = 0;
  double mean = 0;
  std::optional<double> p99;
  double max = 0;
  std::vector<HistogramBin> histogram;
};

struct InterruptProfile {
  std::string name;  // TIMER0, UART0, SysTick
  std::uint64_t count = 0;
  double load = 0;     // 0 to 1
  CycleSpread cycles;  // with entry and return, without what pre-empted it
  std::optional<CycleSpread> latency_cycles;
  std::optional<Cycles> worst_at;
  std::optional<std::uint32_t> worst_line;     // of the job; run() fills it in
  std::optional<std::uint64_t> period_cycles;  // if it nearly always comes at one interval
};

struct FunctionCost {
  std::string name;
  std::uint64_t cycles = 0;
};

struct CpuProfile {
  std::optional<Timing> timing;
  std::vector<InterruptProfile> interrupts;
  std::optional<std::uint64_t> instructions;
  std::optional<std::uint64_t> cycles;  // not asleep
  std::optional<double> load;
  std::optional<std::uint32_t> stack_peak_bytes;
  std::optional<std::uint32_t> static_ram_bytes;
  std::vector<FunctionCost> functions;  // costliest first
};

}  // namespace stepbench::harness
