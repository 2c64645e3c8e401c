// Runs one scenario on one target, and gives the verdict.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "harness/base/motor.hpp"
#include "harness/export/exports.hpp"
#include "harness/report/report.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

struct JobLine;
struct Scenario;
class Device;
class Interpreter;

struct Progress {
  double share = 0;  // of the job's lines, 0 to 1
  double simulated_s = 0;
  std::uint32_t line = 0;  // the last one sent
  bool paused = false;
};

enum class Request { none, pause, resume, stop };

// The error of a run that ended on Request::stop.
inline constexpr std::string_view stopped_by_user = "stopped by the user";
// The warning of a run on a target that gives no edges.
inline constexpr std::string_view no_pins_warning =
    "no pins were watched: the pulse rules were not checked, and a position is the firmware's own "
    "word";

struct RunOptions {
  Exports exports;
  // Called about twenty times a second of wall time. Its answer is the user's wish: a pause stops a
  // simulated clock, and stops the sending to a real machine; a stop halts the machine, and ends
  // the run with the verdict `error`.
  std::function<Request(const Progress&)> on_progress;
  // For what does not speak G-code on a serial line. The target is then its clock and its channel.
  std::function<std::unique_ptr<Device>(Target&)> make_device;
  // For a machine that need not start at 0. Called before the first line is read, with the steps
  // that the device then reports.
  std::function<void(Interpreter&, const PerMotor<std::int64_t>&)> prepare_reader;
  // May change a copy of each line, an event's too, before it is sent. An empty text skips it.
  std::function<void(JobLine&)> filter_line;
  // If set, our core runs its interrupt meter, and each of its buffers comes here.
  std::function<void(std::span<const std::uint8_t>)> on_profile;
  // Adds what only the caller knows, such as an analyser's capture or a baseline.
  std::function<void(Report&)> before_verdict;
};

// Throws InputError, before anything moves, for a bad job or expectation. A run that cannot be
// completed halts the machine, and gives the report so far with the verdict `error`.
Report run(const Scenario& scenario, Target& target, const RunOptions& options = {});

}  // namespace stepbench::harness
