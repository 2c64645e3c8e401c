// A rule that was broken.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace stepbench::harness {

// One for each rule and motor. All but `count` describe the first time that it happened.
struct Violation {
  std::string rule;
  std::string motor;  // empty where no one motor is at fault
  std::uint64_t count = 1;
  double time_s = 0;
  std::optional<std::uint32_t> line;  // of the job
  std::optional<double> measured;
  std::optional<double> limit;
  std::string unit;    // of `measured` and `limit`
  std::string what;    // "STEP high for 1.21 us, drv8825 needs 1.90 us"
  std::string advice;  // "Raise microseconds_per_step_pulse to 2."; may be empty
};

}  // namespace stepbench::harness
