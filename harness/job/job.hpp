// The bench's own reading of a job, in double precision. It shares nothing with the firmware.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "harness/config/machine.hpp"
#include "harness/job/job_source.hpp"
#include "harness/job/move.hpp"

namespace stepbench::harness {

// A spindle, a switch or the beeper is set, when the moves ahead of it have ended. Given only if
// the value differs from the last. The laser's power is part of each Move.
struct OutputChange {
  std::size_t output = 0;  // index into Machine::outputs
  double value = 0;        // the duty, 0 to 1, before any inversion; the beeper's tone in Hz
};

// The motion comes to rest before the line acts. Dwell, SetHeater and Homing do so too, without
// a Drain of their own.
struct Drain {};

struct Dwell {
  double seconds = 0;
};

struct SetHeater {
  std::size_t output = 0;
  double target_c = 0;
  bool wait = false;
};

// Afterwards the steps of `motors` count from 0 again, and the tool is at `position`.
struct Homing {
  std::array<bool, 3> axes{};
  PerMotor<bool> motors{};
  Position position{};
  std::shared_ptr<const MotionSettings> settings;  // those that hold afterwards
};

// M112. The caller calls Interpreter::halt() once it knows where the motors stopped.
struct Halt {};

using Action = std::variant<Move, OutputChange, Drain, Dwell, SetHeater, Homing, Halt>;

struct JobLine {
  std::uint32_t number = 0;  // in the job, from 1; 0 for a line from elsewhere
  // What to send: upper case, no comments, N or checksum, and with the G word of a modal move.
  // Empty if the line holds nothing, or only what is skipped.
  std::string text;
  bool homes = false;        // a barrier: all before it must finish first, and it before the next
  bool waits = false;        // its `ok` comes only once the motion has stopped, or later
  bool live_output = false;  // it can turn on a heater, the laser or the spindle
  std::vector<Action> actions;  // in order. A move that makes no step is left out
};

// Turns lines into actions. Give it all that the firmware gets, in the same order.
class Interpreter {
 public:
  // The machine must outlive it. Errors name `file`, and `lines_before` + the line's number.
  explicit Interpreter(const Machine& machine, std::string file = "G-code",
                       std::size_t lines_before = 0);
  ~Interpreter();

  // The result is valid until the next call. Throws InputError for a line that is refused, which
  // then has changed nothing.
  const JobLine& interpret(std::string_view text, std::uint32_t number = 0);

  // All that the lines so far have set, to go back to if later ones never reach the firmware.
  struct Modes;
  std::shared_ptr<const Modes> modes() const;
  void restore(const Modes& modes);

  // After a stop or a kill: the motors are at `steps`, the tools are off and S is 0.
  void halt(const Steps& steps);
  // After a reset: all is as at power-on, with machine 0,0,0 at `steps`.
  void reset(const Steps& steps);

  // At the end of the lines so far.
  const Position& position() const;
  const Steps& steps() const;
  const std::shared_ptr<const MotionSettings>& settings() const;
  // One for each code that was skipped, with its first line and its count.
  std::vector<std::string> warnings() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

class LineReader;

// Streams a job through an Interpreter. Extra lines go straight to interpreter().
class JobReader {
 public:
  // Throws InputError if the job cannot be opened or is not text.
  JobReader(const JobSource& source, const Machine& machine);
  ~JobReader();

  // The next line that has text to send, or null at the end. Valid until the next is interpreted.
  const JobLine* next();
  std::uint32_t lines_read() const;
  Interpreter& interpreter() { return interpreter_; }

 private:
  std::unique_ptr<LineReader> lines_;
  Interpreter interpreter_;
};

struct JobSurvey {
  std::uint32_t lines = 0;     // in the file
  std::uint32_t commands = 0;  // lines to send
  std::uint64_t bytes = 0;     // of their text, without framing
  std::uint64_t moves = 0;
  double ideal_s = 0;  // with unlimited look-ahead and no link; less homing, dwells and waits
  double dwell_s = 0;
  std::uint32_t homings = 0;
  std::uint32_t heater_waits = 0;
  Steps end_steps{};
  PerMotor<std::uint64_t> pulses{};  // homing left out
  Position lowest{};                 // the box that holds the path
  Position highest{};
  std::vector<std::string> warnings;
};

// Reads the whole job once, in bounded memory. Throws InputError at the first line refused.
JobSurvey survey_job(const JobSource& source, const Machine& machine);

}  // namespace stepbench::harness
