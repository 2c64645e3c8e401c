// What the streamer sends to: a board that speaks G-code, or a robot controller.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/base/motor.hpp"
#include "harness/base/time.hpp"
#include "harness/base/violation.hpp"
#include "harness/job/job.hpp"

namespace stepbench::harness {

struct Command {
  JobLine line;
  std::uint64_t ticket = 0;  // the producer's own; it comes back with the command's replies
};

// Why a device can take no more.
struct DeviceError {
  enum class Kind {
    refused,    // an error reply to a command
    halted,     // it halted unasked: kill button, limit switch, M112, a stray Ctrl-X
    restarted,  // it has been reset, and has forgotten what it was sent
    silent,     // it owes an answer and gives none
    protocol,   // what it says makes no sense
  };

  Kind kind = Kind::refused;
  std::string message;                // complete, but for the job's file and line
  std::optional<std::uint32_t> line;  // of the job
  Cycles time = 0;                    // when the host learnt of it
};

struct DeviceStatus {
  bool connected = false;
  std::uint32_t capacity = 0;
  std::uint32_t in_flight = 0;
  std::uint64_t completed = 0;  // commands that have left the window; never falls
  std::optional<DeviceError> error;
  bool drained = true;   // all that was sent has finished moving; send() makes it false
  bool aborted = false;  // abort() has been confirmed, or has timed out and set `error`
};

// What the firmware says about itself.
struct DeviceTelemetry {
  std::uint8_t state = 0;  // a core::probe::State
  std::uint32_t queue_bytes = 0;
  std::uint32_t queue_peak_bytes = 0;
  std::uint32_t queue_moves = 0;
  std::uint32_t queue_peak_moves = 0;
  std::uint32_t underruns = 0;
  PerMotor<std::int64_t> position_steps{};
};

struct PortFigures {
  std::uint64_t high_water = 0;
  std::uint64_t dropped = 0;
};

// What a device cannot know is left empty.
struct DeviceFigures {
  std::string firmware;  // "stepbench" or "Smoothieware"; empty if nothing has answered
  std::uint64_t resends = 0;
  std::uint64_t bytes_sent = 0;
  std::uint64_t bytes_received = 0;
  std::uint64_t damaged_replies = 0;
  std::uint64_t overflow_events = 0;
  std::uint64_t late_ticket = 0;  // of the last command whose `ok` came after an abort
  std::optional<std::uint32_t> queue_capacity_bytes;
  std::optional<DeviceTelemetry> telemetry;  // the latest
  std::map<std::string, PortFigures> out_queue;
  // The device's own word, after a drain or an abort: from the first connect, or a homing.
  PerMotor<std::optional<std::int64_t>> position_steps;
  std::vector<Violation> violations;  // of the rule `protocol`
  std::vector<std::string> warnings;
};

// Running totals, from which the streamer tells which stage holds the motion back.
struct DeviceLoad {
  Cycles wire_out = 0;    // time on the line, to the device
  Cycles wire_in = 0;     // and from it
  Cycles held_back = 0;   // the device had a command and no room for it
  Cycles recovering = 0;  // from a lost or damaged line, or a silence
};

// A reply stands for all commands before it too: not every ticket need be named.
class DeviceListener {
 public:
  virtual ~DeviceListener() = default;
  // The device has taken the command.
  virtual void on_accepted(Cycles /*time*/, std::uint64_t /*ticket*/) {}
  // The command has left the window.
  virtual void on_completed(Cycles /*time*/, std::uint64_t /*ticket*/) {}
  virtual void on_telemetry(Cycles /*time*/, const DeviceTelemetry& /*telemetry*/) {}
  // One handler's interrupt_meter::Figures, little-endian.
  virtual void on_profile(std::span<const std::uint8_t> /*buffer*/) {}
  // Text that is no reply: a notice, or what a command such as M114 printed.
  virtual void on_message(Cycles /*time*/, std::string_view /*text*/) {}
};

// Only run_until() lets time pass; the other calls start something, and status() shows its end.
// Whatever is started ends, within the host's time-out, in its result or in status().error.
class Device {
 public:
  virtual ~Device() = default;

  virtual Cycles now() const = 0;
  virtual const DeviceStatus& status() const = 0;
  // Handles replies and its own timers up to `deadline`; returns early when anything has happened.
  // Throws RunError if the channel does.
  virtual void run_until(Cycles deadline) = 0;

  // Forgets what was in flight, the error and the abort, and opens a new conversation. With
  // `clear_halt` it also takes the device out of a halt. The listener outlives the device's use.
  virtual void connect(DeviceListener& listener, bool clear_halt) = 0;

  // Beyond the count in flight: whether the device's receive buffer can take this too.
  virtual bool has_room(const Command& /*command*/) const { return true; }
  virtual void send(const Command& command) = 0;
  // No command follows for now: a pause, or a producer that has run dry.
  virtual void flush() {}
  // Asks to be told when all that was sent has finished: status().drained. `last`: the job ends
  // here, so the closing figures are fetched first.
  virtual void drain(bool last) = 0;

  // Out of band. Clears what is in flight, and ignores late replies to it. Returns when the
  // request reaches the device.
  virtual Cycles abort() = 0;
  // A feed hold, or its end. Out of band.
  virtual void hold(bool held) = 0;
  // Says goodbye, and expects no answer.
  virtual void close() {}

  virtual DeviceFigures figures() const = 0;
  virtual DeviceLoad load() const { return {}; }
  // The job's line that went out under this number (probe `line_taken`), if it was a recent one.
  virtual std::optional<std::uint32_t> job_line(std::uint32_t /*number*/) const { return {}; }
};

}  // namespace stepbench::harness
