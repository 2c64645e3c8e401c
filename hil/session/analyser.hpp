// A logic analyser that watches a board's pins during a run.
#pragma once

#include <filesystem>

#include "hil/capture/capture_check.hpp"
#include "hil/capture/live_capture.hpp"
#include "hil/session/session.hpp"
#include "hil/session/starting_point.hpp"

namespace stepbench::hil {

class Analyser {
 public:
  // Checks the options, and starts nothing. The scenario outlives it. Throws InputError.
  Analyser(const Connection& connection, const harness::Scenario& scenario,
           const harness::JobSurvey& job);

  // Returns once it records. Throws RunError.
  void start();
  // Ends the recording, and puts what the pins did in the place of the firmware's word. The
  // recording is kept in `run_dir`, unless that is empty.
  void merge_into(harness::Report& report, const StartingPoint& start,
                  const std::filesystem::path& run_dir);

 private:
  void merge(harness::Report& report, const harness::Report& captured) const;

  const harness::Scenario& scenario_;
  std::string driver_;
  CaptureCheck check_;
  harness::PerMotor<std::uint64_t> job_pulses_;
  std::optional<LiveCapture> recording_;
};

}  // namespace stepbench::hil
