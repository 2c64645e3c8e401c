// Keeps a window of commands in flight to a device.
//
//   Streamer streamer(*device, scenario.host, producer, observer);
//   while (streamer.busy()) streamer.run_until(time_of_next_event);
#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "harness/scenario/scenario.hpp"
#include "harness/streamer/device.hpp"
#include "harness/streamer/stage_meter.hpp"

namespace stepbench::harness {

class Producer {
 public:
  enum class Supply {
    command,  // here is the next
    dry,      // none for now; ask again at the next tick
    sealed,   // there will be no more
  };

  virtual ~Producer() = default;
  // Asked only when the window has room, so at most one command waits in the streamer. The
  // streamer itself keeps to host.feed_lines_per_s.
  virtual Supply next(Command& command) = 0;
};

// From on_sent() the observer may call pause(), stop() and insert().
class StreamObserver : public DeviceListener {
 public:
  // Once for each command; never for a resend. A line that homes is sent only when all before it
  // has finished, and nothing follows it until it is accepted.
  virtual void on_sent(Cycles /*time*/, const Command& /*command*/) {}
  virtual void on_in_flight(Cycles /*time*/, std::uint32_t /*count*/) {}
  // An abort has gone out, by stop() or after an error, and reaches the device at `arrival`.
  virtual void on_abort(Cycles /*arrival*/) {}
};

struct StreamFigures {
  std::uint32_t capacity = 0;
  std::uint32_t peak = 0;
  std::uint64_t sent = 0;
  std::uint64_t completed = 0;
  std::optional<Cycles> first_sent;
  StageTimes stages;
};

// Where a pause began.
struct PausePoint {
  std::uint64_t index = 0;  // of the next command, from 0
  std::uint32_t in_flight = 0;
};

class Streamer {
 public:
  enum class State {
    connecting,
    streaming,
    awaiting,  // a streaming producer has nothing; what is in flight goes on
    paused,
    draining,  // sealed, and all sent
    complete,  // and the motion has ended
    stopping,  // an abort awaits its confirmation
    stopped,
    failed,  // error() says why; the device has been told to abort
  };

  // Starts to connect. All but the settings outlive the streamer.
  Streamer(Device& device, const HostSettings& settings, Producer& producer,
           StreamObserver& observer);

  // Sends what is due, and lets time pass up to `deadline`. Returns early when anything has
  // happened, so call it in a loop. Time passes in every state. Throws RunError if the channel
  // does.
  void run_until(Cycles deadline);

  State state() const { return state_; }
  // Neither complete, stopped nor failed.
  bool busy() const;
  const std::optional<DeviceError>& error() const { return error_; }

  void pause();
  void resume();
  const std::optional<PausePoint>& pause_point() const { return pause_; }
  // Sends a command ahead of what the producer has not yet given, even in a pause. It takes a
  // complete stream up again; after a stop or a failure, call restart() first.
  void insert(Command command);
  // A feed hold, or its end.
  void hold(bool held);
  // Aborts out of band, and drops what waits here.
  void stop();
  // From any state, as after a stop, a kill or a reset: drops what waits and what is in flight,
  // connects anew, clears the halt, and goes on with insert() and the producer.
  void restart();
  // The last call of a run that has ended in order.
  void close() { device_.close(); }

  StreamFigures figures() const;

 private:
  void advance();
  void abort();
  void send_burst();
  bool window_open() const;
  bool fetch();
  bool behind_barrier();
  void send_front();
  void note_in_flight();
  Cycles next_line_due() const;
  Cycles next_send_time() const;
  Cycles tick_from(Cycles time) const;
  StageMeter::Wait waiting_for() const;
  bool sending() const;

  Device& device_;
  HostSettings settings_;
  Producer& producer_;
  StreamObserver& observer_;
  Cycles tick_;

  State state_ = State::connecting;
  std::optional<DeviceError> error_;
  std::optional<PausePoint> pause_;
  Command fetched_;  // kept between commands, so that its storage is used again
  bool has_fetched_ = false;
  std::deque<Command> inserted_;
  bool sealed_ = false;
  bool dry_ = false;
  bool flushed_ = true;
  bool drain_asked_ = false;
  bool after_barrier_ = false;
  bool held_ = false;
  bool burst_spent_ = false;
  std::uint64_t produced_ = 0;
  Cycles next_tick_ = 0;
  std::uint32_t last_in_flight_ = 0;
  StreamFigures figures_;
  StageMeter meter_;
};

}  // namespace stepbench::harness
