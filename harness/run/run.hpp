// Runs one scenario on one target, and gives the verdict.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "harness/export/exports.hpp"
#include "harness/report/report.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

struct Scenario;
class Device;

struct Progress {
  double share = 0;  // of the job's lines, 0 to 1
  double simulated_s = 0;
  std::uint32_t line = 0;  // the last one sent
  bool paused = false;
};

enum class Request { none, pause, resume, stop };

struct RunOptions {
  Exports exports;
  // Called about twenty times a second of wall time. Its answer is the user's wish: a pause stops a
  // simulated clock, and stops the sending to a real machine; a stop halts the machine, and ends
  // the run with the verdict `error`.
  std::function<Request(const Progress&)> on_progress;
  // For what does not speak G-code on a serial line. The target is then its clock and its channel.
  std::function<std::unique_ptr<Device>(Target&)> make_device;
  // Called when the job has ended and before the verdict, to add what only the caller knows. Edges
  // that were captured during a hil run are given to the listener here.
  std::function<void(TargetListener&)> before_judging;
  std::function<void(Report&)> before_verdict;
};

// Throws InputError, before anything moves, for a bad job or expectation. A run that cannot be
// completed halts the machine, and gives the report so far with the verdict `error`.
Report run(const Scenario& scenario, Target& target, const RunOptions& options = {});

}  // namespace stepbench::harness
