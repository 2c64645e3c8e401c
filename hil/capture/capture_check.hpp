// Puts a capture through the pulse checker, and compares its steps with a job's.
#pragma once

#include <filesystem>
#include <optional>

#include "harness/job/job.hpp"
#include "harness/report/report.hpp"
#include "harness/scenario/scenario.hpp"
#include "hil/capture/wiring.hpp"

namespace stepbench::hil {

struct CaptureCheck {
  std::filesystem::path file;
  Wiring wiring;  // empty: by the channels' names
  std::optional<double> sample_rate_hz;
  // All that the captured motors ran. It must not home, as the pins do not show where that ends.
  std::optional<harness::JobSurvey> job;
  bool count_pulses = true;         // false where only the job's end is known
  std::filesystem::path trace_dir;  // empty: no trace
};

// Gives the captured motors' figures, violations and warnings, and no verdict. The scenario gives
// the drivers, the limits and the pins' polarities. Throws InputError.
harness::Report check_capture(const CaptureCheck& check, const harness::Scenario& scenario);

// Reads what --samplerate takes; empty for empty text. Throws InputError.
std::optional<double> sample_rate_option(const std::string& text);

}  // namespace stepbench::hil
