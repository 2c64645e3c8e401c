// The verdict on a run: do the pins do what the job says, in time?
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "harness/base/violation.hpp"
#include "harness/checker/checker.hpp"
#include "harness/job/job.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

// The inputs of all drivers after a change. Bit n of each mask is motor n.
struct MotorPins {
  Cycles time;
  std::uint8_t step;      // electrical
  std::uint8_t dir;       // electrical
  std::uint8_t enabled;   // 1: the driver is on
  std::uint8_t negative;  // what DIR means
  std::uint8_t stepped;   // these motors took a step at this change
};

// What the judge sees, for a trace. Each kind of call comes in time order.
class JudgeObserver {
 public:
  virtual ~JudgeObserver() = default;
  virtual void on_motor_pins(std::span<const MotorPins> /*changes*/) {}
  // `output` indexes Machine::outputs. `level` is 0 or 1 for a pin and the duty for a hardware
  // PWM, with any inversion undone.
  virtual void on_output(std::size_t /*output*/, Cycles /*time*/, double /*level*/) {}
  // The pins began to run a move of this line of the job.
  virtual void on_line(Cycles /*time*/, std::uint32_t /*line*/) {}
  // An output's change was programmed for `due` and came at `time`.
  virtual void on_skew(std::size_t /*output*/, Cycles /*due*/, Cycles /*time*/,
                       std::uint32_t /*line*/) {}
};

struct MotorJudgement {
  PulseFigures figures;  // position from the last homing; pulses without homing
  // Empty with no job, and where the motion was cut short and no move came after.
  std::optional<std::int64_t> expected_steps;
};

struct OutputJudgement {
  std::string name;
  std::uint64_t changes = 0;
  std::optional<double> max_skew_us;  // the largest, early or late
};

struct Judgement {
  PerMotor<MotorJudgement> motors;
  std::vector<OutputJudgement> outputs;  // as Machine::outputs, less the heaters
  std::optional<double> motion_s;
  std::optional<double> max_follow_error_steps;
  bool ran_to_end = false;  // every move that was expected ran, and none was dropped by a halt
  std::vector<Violation> violations;  // the checker's too, the earliest first
  std::vector<std::string> warnings;
};

// Tell it things in the order in which they happen, after the edges that came before them.
class Judge {
 public:
  // With no job, only the pulses are checked and counted.
  enum class Mode { follow_job, pulses_only };

  // Takes the machine, the drivers and the limits. The scenario and the observer outlive it.
  explicit Judge(const Scenario& scenario, JudgeObserver* observer = nullptr,
                 Mode mode = Mode::follow_job);
  ~Judge();

  void on_edges(std::span<const PortEdge> edges);
  void on_pwm(const PwmChange& change);

  // Each line once, before or as it is first sent; a little ahead does no harm. Returns a ticket,
  // which counts from 1.
  std::uint64_t expect(const JobLine& line);
  // The `ok` of that line, and so of all before it, has arrived. From then its outputs can be late.
  void on_accepted(std::uint64_t ticket, Cycles time);

  // Around a line that homes, which is also given to expect(): once all before it has finished,
  // and at its `ok`.
  void begin_homing(Cycles time);
  void end_homing(Cycles time);

  // A stop, kill, M112 or reset reaches the firmware at `time`, which may be a little ahead. For a
  // halt of the firmware's own, give the time at which the host learns of it. From then, motors
  // and tools must stop within their limits. A feed hold or a pause needs no call.
  // A halt of the firmware's own may have begun as early as `earliest`, though not before the last
  // step; an output is not blamed for what it did from then.
  void halt(Cycles time, Cycles earliest = never);
  // The halt is about to be cleared: all that has not run is dropped, and the next move starts
  // where the pins are. Give position_steps() to Interpreter::halt() or reset().
  void recover(Cycles time);

  // By the pins, from the start or from each motor's last homing.
  Steps position_steps() const;
  // The job's line that the pins are running, or ran last; 0 before the first.
  std::uint32_t line() const;
  // The same at an earlier time, within the last few thousand moves.
  std::optional<std::uint32_t> line_at(Cycles time) const;
  // Whether all moves expected so far have run.
  bool idle() const;

  // Once, at the end. `complete`: the firmware has said that all it was sent is done, so that
  // whatever the pins still owe is a violation. Give it output_late_ms more before this call.
  Judgement finish(Cycles time, bool complete);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace stepbench::harness
