// The pulse checker: the SystemVerilog in rtl/, Verilated, behind an interface in seconds.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/base/motor.hpp"
#include "harness/base/violation.hpp"
#include "harness/config/driver.hpp"

namespace stepbench::harness {

// One motor's inputs, as bits. Without a DIR or an EN signal, give forward and enabled throughout.
using MotorLevels = std::uint8_t;
inline constexpr MotorLevels step_is_high = 1;  // electrical
inline constexpr MotorLevels dir_is_negative = 2;
inline constexpr MotorLevels driver_is_enabled = 4;

// A minimum is empty until there was something to measure.
struct PulseFigures {
  std::int64_t position_steps = 0;
  std::uint64_t pulses = 0;
  std::optional<double> min_high_ns;
  std::optional<double> min_low_ns;
  std::optional<double> min_dir_setup_ns;
  std::optional<double> min_dir_hold_ns;
  std::optional<double> min_enable_setup_ns;
  std::optional<double> min_period_ns;
};

struct CheckerSetup {
  double ticks_per_second = 0;
  PerMotor<Driver> drivers;
  // For edges that were sampled: a time is then only known to this many ticks either way. What is
  // that close to its limit gives a warning, and only what is certainly short a violation.
  std::uint64_t ticks_per_sample = 0;
  PerMotor<bool> step_inverted{};  // only chooses the setting that the advice names
};

class Checker {
 public:
  static constexpr std::uint64_t max_time = (std::uint64_t{1} << 60) - 1;

  explicit Checker(CheckerSetup setup);
  ~Checker();

  // Gives a motor's levels without an edge: at the start, and after its pins have floated.
  // Nothing is measured across this moment. A motor's first edge() does the same.
  void settle(std::size_t motor, std::uint64_t time, MotorLevels levels) {
    add(motor, time << time_shift | settle_flag | levels, 0);
  }

  // Gives a motor's levels after one or more have changed. Its times, in ticks up to max_time,
  // never fall. `line` is the job's, for a violation; 0 if there is none.
  void edge(std::size_t motor, std::uint64_t time, MotorLevels levels, std::uint32_t line = 0) {
    add(motor, time << time_shift | levels, line);
  }

  // These cover all edges so far, and may be called at any time.
  PulseFigures figures(std::size_t motor);
  std::vector<Violation> violations();
  std::vector<std::string> warnings();

 private:
  // The RTL takes a burst of one motor's samples on each clock, as a clock costs more than an edge.
  static constexpr std::size_t burst_samples = 64;
  static constexpr int time_shift = 4;
  static constexpr std::uint64_t settle_flag = 8;

  struct Burst {
    std::array<std::uint64_t, burst_samples> samples{};
    std::array<std::uint32_t, burst_samples> lines{};
    std::size_t count = 0;
  };

  void add(std::size_t motor, std::uint64_t sample, std::uint32_t line) {
    Burst& burst = bursts_[motor];
    const std::size_t index = burst.count++;
    burst.samples[index] = sample;
    burst.lines[index] = line;
    if (index + 1 == burst_samples) flush(motor);
  }
  void flush(std::size_t motor);

  class Model;
  CheckerSetup setup_;
  std::unique_ptr<Model> model_;
  PerMotor<Burst> bursts_;
};

}  // namespace stepbench::harness
