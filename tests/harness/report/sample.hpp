// A report with something in every part.
#pragma once

#include "harness/report/report.hpp"

namespace stepbench::harness {

inline Violation short_pulse() {
  return {"step_high",
          "X",
          18'204,
          0.412,
          37,
          1210,
          1900,
          "ns",
          "STEP high for 1.21 us, drv8825 needs 1.90 us",
          "Raise microseconds_per_step_pulse to 2."};
}

inline Report sample_report() {
  const CycleSpread spread{90, 101.5, 130, 160, {{64, 3}, {128, 4}}};
  return {.scenario = "cube.toml",
          .target = "emu",
          .machine = "printer",
          .firmware = "stepbench",
          .varied = {{"host.capacity", "2"}},
          .verdict = Verdict::fail,
          .ended = "finished",
          .position_source = "pins",
          .time = {4.5, 0.25, 4.25, 2.03},
          .slowdown = {"window", "2 in flight are too few"},
          .motors = {{"X", {-800, -800, 18'204, 1210, 5000, 2000, {}, 8000, {"drv8825", 1900}}}},
          .max_follow_error_steps = 0.5,
          .queue = {4096, 94, 2, 7},
          .in_flight = {2, 2, 400, 400, 1},
          .link = {9000, 4000, 1, 0, 0},
          .out_queue = {{"reply", {2, 0}}},
          .outputs = {{"fan", {2, 1.5}}},
          .cpu = {.timing = Timing::modelled,
                  .interrupts = {{"TIMER0", 7, 0.01, spread, spread, 60'000'000, 12}},
                  .instructions = 5'000'000'000,
                  .functions = {{"step", 700}}},
          .violations = {short_pulse()},
          .expectations = {{"queue.underruns", false, "queue.underruns is 7, expected 0"}},
          .warnings = {"M0 was skipped"}};
}

}  // namespace stepbench::harness
