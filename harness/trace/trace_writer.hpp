// Writes the trace that stepbench-gui draws, as the run goes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>

#include "harness/checks/judge.hpp"
#include "harness/job/kinematics.hpp"
#include "harness/target/target.hpp"
#include "harness/trace/trace_info.hpp"

namespace stepbench::harness {

// The streamer's counts, in commands.
struct HostCounts {
  std::uint32_t capacity = 0;
  std::uint32_t in_flight = 0;              // as the window counts them, and in_flight.peak
  std::uint32_t unaccepted = 0;             // sent, with no `ok` yet
  std::optional<std::uint32_t> unfinished;  // sent and not yet run, where the device says so
  std::uint32_t line = 0;                   // of the job, the last sent
  bool paused = false;

  bool operator==(const HostCounts&) const = default;
};

enum class HostMark : std::uint8_t { resend, halt, event };

// Each kind of call comes in time order; the kinds need not be in step with each other. As a
// TargetListener it takes probes and interrupts; the pins come through JudgeObserver.
// Any call may throw RunError if the file cannot be written.
class TraceWriter final : public TargetListener, public JudgeObserver {
 public:
  // Creates `dir`/trace.sbt, with a copy of the job's text if there is a job.
  TraceWriter(const std::filesystem::path& dir, const TraceInfo& info, const JobSource& job = {});
  // Keeps what it has, but the trace counts as cut short unless finish() was called.
  ~TraceWriter() override;

  void on_probes(std::span<const ProbeWord> words) override;
  void on_interrupts(std::span<const InterruptSpan> spans) override;
  bool wants_interrupts() const override { return true; }

  void on_motor_pins(std::span<const MotorPins> changes) override;
  void on_output(std::size_t output, Cycles time, double level) override;
  void on_line(Cycles time, std::uint32_t line) override;
  void on_skew(std::size_t output, Cycles due, Cycles time, std::uint32_t line) override;

  // Cheap when nothing has changed: call it after every tick and every reply.
  void on_host(Cycles time, const HostCounts& counts);
  // `event` is any event of the scenario that has no mark of its own.
  void on_mark(Cycles time, HostMark mark);
  // At the end of homing: where the tool now is, and Judge::position_steps().
  void on_homed(Cycles time, const Position& tool_mm, const Steps& position_steps);
  // For a board, which gives no probes: the figures of its telemetry.
  void on_telemetry(Cycles time, std::uint32_t capacity_bytes, std::uint32_t queue_bytes,
                    std::uint32_t queue_moves, core::probe::State state);

  // Makes all so far visible to readers, at most four times a second of wall time. Call it with
  // each progress report, also while paused.
  void publish(Cycles now);
  // Once, after Judge::finish().
  void finish(Cycles end);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace stepbench::harness
