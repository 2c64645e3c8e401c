// Puts a capture through the pulse checker, and holds its steps against a job.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "harness/job/job.hpp"
#include "harness/report/report.hpp"
#include "harness/scenario/scenario.hpp"
#include "hil/capture/wiring.hpp"

namespace stepbench::hil {

// After a motor's name.
inline constexpr std::string_view not_captured_warning =
    ": the job moves it, but it was not captured";

struct CaptureCheck {
  std::filesystem::path file;
  Wiring wiring;  // empty: by the channels' names
  std::optional<double> sample_rate_hz;
  // Of the scenario's job, if that is all that the captured motors ran.
  std::optional<harness::JobSurvey> job;
  bool from_zero = true;            // false where only the job's end is known
  std::filesystem::path trace_dir;  // empty: no trace
};

// Gives the captured motors' figures, violations and warnings, and no verdict. The scenario gives
// the drivers, the limits and the pins' polarities. Throws InputError.
harness::Report check_capture(const CaptureCheck& check, const harness::Scenario& scenario);

// Reads what --samplerate takes; empty for empty text. Throws InputError.
std::optional<double> sample_rate_option(const std::string& text);

}  // namespace stepbench::hil
