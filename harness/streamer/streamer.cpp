#include "harness/streamer/streamer.hpp"

#include <algorithm>
#include <utility>

namespace stepbench::harness {

Streamer::Streamer(Device& device, const HostSettings& settings, Producer& producer,
                   StreamObserver& observer)
    : device_(device),
      settings_(settings),
      producer_(producer),
      observer_(observer),
      tick_(std::max<Cycles>(from_seconds(settings.tick_ms / 1000), 1)) {
  device_.connect(observer_, false);
}

bool Streamer::busy() const {
  return state_ != State::complete && state_ != State::stopped && state_ != State::failed;
}

bool Streamer::sending() const {
  return state_ == State::streaming || state_ == State::awaiting || state_ == State::paused;
}

void Streamer::run_until(Cycles deadline) {
  advance();
  if (sending() && device_.now() >= next_send_time()) {
    send_burst();
    advance();
  }

  const Cycles start = device_.now();
  const Cycles send_time = next_send_time();
  const StageMeter::Wait wait = waiting_for();
  device_.run_until(std::max(start, std::min(deadline, send_time)));
  if (figures_.first_sent) meter_.add(device_.now() - start, wait, device_);
  // Room that a reply makes between two ticks is used at the second.
  if (send_time == never) next_tick_ = std::max(next_tick_, tick_from(device_.now()));
  note_in_flight();
  advance();
}

Cycles Streamer::tick_from(Cycles time) const { return (time + tick_ - 1) / tick_ * tick_; }

// The changes of state that need no tick.
void Streamer::advance() {
  const DeviceStatus& status = device_.status();
  if (state_ == State::stopping) {
    if (!status.aborted) return;
    if (!error_) error_ = status.error;
    state_ = error_ ? State::failed : State::stopped;
    return;
  }
  if (state_ == State::stopped || state_ == State::failed) return;
  if (status.error) {
    error_ = status.error;
    return abort();
  }
  if (!status.connected) return;

  if (state_ == State::draining && status.drained && status.in_flight == 0)
    state_ = State::complete;
  const bool more = !inserted_.empty() || has_fetched_ || !sealed_;
  if (!more && (sending() || state_ == State::connecting)) {
    state_ = State::draining;
    device_.drain(true);
  } else if (more && (state_ != State::draining || status.drained)) {
    state_ = pause_ ? State::paused : dry_ ? State::awaiting : State::streaming;
    if (state_ != State::streaming && inserted_.empty() && !std::exchange(flushed_, true)) {
      device_.flush();
    }
  }
}

void Streamer::abort() {
  state_ = State::stopping;
  inserted_.clear();
  has_fetched_ = held_ = false;
  pause_.reset();
  const Cycles arrival = device_.abort();
  note_in_flight();
  observer_.on_abort(arrival);
}

bool Streamer::window_open() const {
  const DeviceStatus& status = device_.status();
  const std::uint32_t depth = settings_.refill == Refill::low_water
                                  ? std::min(settings_.min_depth, status.capacity)
                                  : status.capacity;
  return status.connected && !status.error && status.in_flight < (after_barrier_ ? 1 : depth);
}

Cycles Streamer::next_line_due() const {
  if (settings_.feed_lines_per_s <= 0 || !figures_.first_sent) return 0;
  return *figures_.first_sent +
         from_seconds(static_cast<double>(produced_) / settings_.feed_lines_per_s);
}

Cycles Streamer::next_send_time() const {
  if (!sending() || !window_open()) return never;
  const Command* front = !inserted_.empty() ? &inserted_.front() : nullptr;
  if (front == nullptr && pause_) return never;
  if (front == nullptr && has_fetched_) front = &fetched_;
  if (front == nullptr) return dry_ ? std::max(next_tick_, tick_from(next_line_due())) : next_tick_;
  const bool blocked = (drain_asked_ && !device_.status().drained) || !device_.has_room(*front);
  return blocked ? never : next_tick_;
}

StageMeter::Wait Streamer::waiting_for() const {
  if (held_ || state_ == State::paused) return StageMeter::Wait::event;
  if (!sending() || drain_asked_ || after_barrier_) return StageMeter::Wait::nothing;
  if (!window_open()) return StageMeter::Wait::window;
  if (dry_) return StageMeter::Wait::producer;
  return burst_spent_ ? StageMeter::Wait::tick : StageMeter::Wait::window;
}

// Whether a command is at hand.
bool Streamer::fetch() {
  if (!inserted_.empty()) return true;
  if (pause_) return false;
  if (has_fetched_ || sealed_) return has_fetched_;
  const Producer::Supply supply =
      device_.now() < next_line_due() ? Producer::Supply::dry : producer_.next(fetched_);
  has_fetched_ = supply == Producer::Supply::command;
  dry_ = supply == Producer::Supply::dry;
  sealed_ = supply == Producer::Supply::sealed;
  if (has_fetched_) ++produced_;
  return has_fetched_;
}

// Whether the command at hand homes, and must wait for the motion ahead of it.
bool Streamer::behind_barrier() {
  const Command& front = inserted_.empty() ? fetched_ : inserted_.front();
  if (device_.status().drained) drain_asked_ = false;
  if (drain_asked_) return true;
  if (!front.line.homes || device_.status().drained) return false;
  drain_asked_ = true;
  device_.drain(false);
  return true;
}

void Streamer::send_burst() {
  next_tick_ = tick_from(device_.now() + 1);
  std::uint32_t count = 0;
  for (; count < settings_.burst && sending() && window_open(); ++count) {
    after_barrier_ = false;
    if (!fetch() || behind_barrier()) break;
    if (!device_.has_room(inserted_.empty() ? fetched_ : inserted_.front())) break;
    send_front();
  }
  burst_spent_ = count == settings_.burst && window_open();
}

void Streamer::send_front() {
  // The observer may insert more, or stop and so drop all that waits.
  std::optional<Command> inserted;
  if (inserted_.empty()) {
    has_fetched_ = false;
  } else {
    inserted = std::move(inserted_.front());
    inserted_.pop_front();
  }
  const Command& command = inserted ? *inserted : fetched_;
  device_.send(command);
  after_barrier_ = command.line.homes;
  flushed_ = false;
  ++figures_.sent;
  if (!figures_.first_sent) figures_.first_sent = device_.now();
  note_in_flight();
  observer_.on_sent(device_.now(), command);
}

void Streamer::note_in_flight() {
  const std::uint32_t count = device_.status().in_flight;
  figures_.peak = std::max(figures_.peak, count);
  if (std::exchange(last_in_flight_, count) != count) observer_.on_in_flight(device_.now(), count);
}

void Streamer::pause() {
  if (pause_ || !busy() || state_ == State::stopping) return;
  pause_ = PausePoint{figures_.sent, device_.status().in_flight};
  if (sending()) state_ = State::paused;
}

void Streamer::resume() {
  pause_.reset();
  if (state_ == State::paused) state_ = State::streaming;
}

void Streamer::insert(Command command) {
  // What the producer has given keeps its place, as the judge has been told of it.
  if (std::exchange(has_fetched_, false)) inserted_.push_back(fetched_);
  inserted_.push_back(std::move(command));
  if (state_ == State::complete) state_ = State::streaming;
}

void Streamer::hold(bool held) {
  held_ = held;
  device_.hold(held);
}

void Streamer::stop() {
  if (busy() ? state_ != State::stopping : state_ == State::complete) abort();
}

void Streamer::restart() {
  state_ = State::connecting;
  error_.reset();
  pause_.reset();
  inserted_.clear();
  has_fetched_ = dry_ = drain_asked_ = after_barrier_ = held_ = false;
  flushed_ = true;
  device_.connect(observer_, true);
  note_in_flight();
}

StreamFigures Streamer::figures() const {
  StreamFigures figures = figures_;
  figures.capacity = device_.status().capacity;
  figures.completed = device_.status().completed;
  figures.stages = meter_.times(device_);
  return figures;
}

}  // namespace stepbench::harness
