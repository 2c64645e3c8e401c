// What the G-code device keeps whichever firmware it talks to: the numbered lines, and the figures.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "harness/streamer/gcode_device.hpp"

namespace stepbench::harness {

struct NumberedLine {
  enum class Purpose { job, clear_halt, drain, position };

  Purpose purpose = Purpose::job;
  std::string framed;  // with its number, check and line end
  std::uint64_t ticket = 0;
  std::uint32_t job_line = 0;
  bool waits = false;
  Cycles dwell = 0;
  PerMotor<bool> homes{};
  Cycles arrival = 0;  // of its latest copy
};

// Lines are numbered from 1, and go on counting after a reconnection, so that a late reply can be
// told from a new one. Each cursor is the number of the last line to have got so far.
class Conversation {
 public:
  Conversation(Channel& channel, const Scenario& scenario, GcodeOptions options);

  const Scenario& scenario() const { return scenario_; }
  const GcodeOptions& options() const { return options_; }
  Cycles now() const { return channel_.now(); }
  Cycles timeout() const { return from_seconds(scenario_.host.timeout_s); }
  Cycles wire_time(std::size_t bytes) const;
  // The time for a reply to a short line, behind a long message.
  Cycles round_trip() const;
  // When all that has been transmitted will have arrived.
  Cycles line_free() const { return line_free_; }
  bool link_harmed() const { return options_.link_harmed && options_.link_harmed(); }

  Cycles transmit(std::string_view bytes);

  std::uint32_t added() const { return oldest_ + static_cast<std::uint32_t>(lines_.size()) - 1; }
  std::uint32_t transmitted() const { return transmitted_; }
  std::uint32_t ever_transmitted() const { return ever_transmitted_; }
  std::uint32_t answered() const { return answered_; }
  std::uint32_t left_window() const { return left_; }
  // Null if it is too old, or not yet made.
  const NumberedLine* line(std::uint32_t number) const;
  std::optional<std::uint32_t> job_line(std::uint32_t number) const;

  // Whether a line of this size would go out at once.
  bool fits(std::size_t bytes) const;
  void add(NumberedLine line);
  // Transmits the lines that wait, as far as the device's receive buffer allows.
  void pump();
  // Ctrl-X, behind a line feed in case the last one was lost. Returns when it arrives.
  Cycles transmit_halt();
  // The lines from this one on did not arrive. They go out again with the next pump().
  void rewind(std::uint32_t number);
  void accept_through(std::uint32_t number, Cycles time);
  void complete_through(std::uint32_t number, Cycles time);
  // None of the lines so far is in flight any more, and none counts as completed.
  void forget_lines();

  // The first error stands. `number` is that of a line, or 0.
  void fail(DeviceError::Kind kind, std::string message, std::uint32_t number = 0);
  void fail_silent();
  void break_rule(std::string what, std::uint32_t number);
  void warn(std::string warning);
  void pass_on(Cycles time, std::string_view text);

  // From the first sign of a lost byte to the next line that is answered.
  void begin_recovery();
  void end_recovery();
  void count_received(std::size_t bytes);
  DeviceLoad load() const;

  DeviceListener* listener = nullptr;
  DeviceStatus status;
  DeviceFigures figures;
  std::size_t receive_bytes = 0;
  // What the firmware's count was where the pins' count is 0; empty if that is not known.
  PerMotor<std::optional<std::int64_t>> origin_steps;
  bool has_connected = false;

 private:
  void leave_window(std::uint32_t number, Cycles time);
  Cycles held_back_now() const;

  Channel& channel_;
  const Scenario& scenario_;
  GcodeOptions options_;

  std::deque<NumberedLine> lines_;
  std::uint32_t oldest_ = 1;
  std::uint32_t transmitted_ = 0;
  std::uint32_t ever_transmitted_ = 0;
  std::uint32_t answered_ = 0;
  std::uint32_t accepted_ = 0;  // the highest that `answered_` has been
  std::uint32_t left_ = 0;
  std::size_t unanswered_bytes_ = 0;

  Cycles line_free_ = 0;
  Cycles answered_at_ = 0;
  std::optional<Cycles> recovering_since_;
  DeviceLoad load_;
};

// The messages of a DeviceError, from the firmware's own words.
std::string refusal_message(std::string_view reply);
std::string halt_message(std::string_view reason, bool link_harmed);

// One firmware's way of answering. It lives from the greeting to the next connect().
class Dialect {
 public:
  virtual ~Dialect() = default;

  virtual void on_line(Cycles time, std::string_view text) = 0;
  virtual Cycles next_timer() const = 0;
  virtual void on_timer() = 0;

  virtual bool has_room(std::string_view text) const = 0;
  // Frames the text, and adds the line.
  virtual void send(std::string_view text, NumberedLine line) = 0;
  virtual void drain(bool last) = 0;
  // Ctrl-X has gone out.
  virtual void confirm_abort() = 0;
  virtual void hold(bool held) = 0;
  virtual void close() {}
};

}  // namespace stepbench::harness
