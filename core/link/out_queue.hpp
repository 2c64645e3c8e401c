// All that the firmware says waits here for the UART, by priority. Its eight rules are in
// docs/protocol.md. It is for the event loop alone.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace stepbench::core::link {

struct PortSpec {
  std::uint8_t depth;
  std::uint8_t priority;      // the highest goes first
  std::uint8_t packet_bytes;  // the longest message that it copies; 0: it holds handles instead
};

enum class SendStatus : std::uint8_t { success, failure };

class OutQueueClient {
 public:
  // Hands a message to the driver, which copies it. A SendStatus follows later.
  virtual void transmit(std::string_view message) = 0;
  // A buffer has been sent or discarded, and is its owner's again.
  virtual void hand_back(std::size_t port, std::string_view buffer) = 0;
  virtual void on_overflow(std::size_t port) = 0;
  virtual void on_depth(std::size_t /*port*/, std::size_t /*waiting*/) {}

 protected:
  ~OutQueueClient() = default;
};

// `Table` is an array of PortSpec. All storage is part of the object.
template <const auto& Table>
class OutQueue {
 public:
  static constexpr std::size_t port_count = Table.size();
  using Marks = std::array<std::uint8_t, port_count>;

  explicit OutQueue(OutQueueClient& client) : client_(client) {}

  // A packet port copies the message; a buffer port keeps the view until it hands it back. False
  // if the message was discarded.
  bool post(std::size_t port, std::string_view message) {
    const PortSpec& spec = Table[port];
    PortState& state = ports_[port];
    if (state.waiting == spec.depth ||
        (!holds_buffers(port) && message.size() > spec.packet_bytes)) {
      discard(port, message);
      return false;
    }
    const std::size_t slot = (state.front + state.waiting) % spec.depth;
    if (!holds_buffers(port)) {
      char* copy = packets_.data() + starts[port].byte + slot * spec.packet_bytes;
      std::copy(message.begin(), message.end(), copy);
      message = {copy, message.size()};
    }
    messages_[starts[port].slot + slot] = message;
    state.high_water = std::max(state.high_water, ++state.waiting);
    client_.on_depth(port, state.waiting);
    if (ready_) send_next();
    return true;
  }

  void on_status(SendStatus status) {
    ready_ = status == SendStatus::success;
    if (ready_) send_next();
  }

  // Each port's high-water mark since the last call.
  Marks tick() {
    Marks marks{};
    for (std::size_t port = 0; port < port_count; ++port) {
      marks[port] = ports_[port].high_water;
      ports_[port].high_water = ports_[port].waiting;
    }
    return marks;
  }

  bool ready() const { return ready_; }
  std::size_t room(std::size_t port) const { return Table[port].depth - ports_[port].waiting; }
  std::uint32_t dropped(std::size_t port) const { return ports_[port].dropped; }

 private:
  struct PortState {
    std::uint8_t front = 0;
    std::uint8_t waiting = 0;
    std::uint8_t high_water = 0;
    bool overflow_raised = false;
    std::uint32_t dropped = 0;
    std::uint32_t last_turn = 0;
  };

  struct Start {
    std::size_t slot = 0;
    std::size_t byte = 0;
  };

  // Where each port's storage starts; the last entry is the total.
  static constexpr auto starts = [] {
    std::array<Start, port_count + 1> sums{};
    for (std::size_t port = 0; port < port_count; ++port) {
      sums[port + 1] = {sums[port].slot + Table[port].depth,
                        sums[port].byte + Table[port].depth * Table[port].packet_bytes};
    }
    return sums;
  }();

  static constexpr bool holds_buffers(std::size_t port) { return Table[port].packet_bytes == 0; }

  void discard(std::size_t port, std::string_view message) {
    PortState& state = ports_[port];
    ++state.dropped;
    if (holds_buffers(port)) client_.hand_back(port, message);
    if (state.overflow_raised) return;
    state.overflow_raised = true;
    client_.on_overflow(port);
  }

  // Among equals, the port whose turn was longest ago.
  bool goes_before(std::size_t port, std::size_t other) const {
    if (Table[port].priority != Table[other].priority) {
      return Table[port].priority > Table[other].priority;
    }
    return turn_ - ports_[port].last_turn > turn_ - ports_[other].last_turn;
  }

  // One look at each port, however many messages wait.
  void send_next() {
    std::size_t next = port_count;
    for (std::size_t port = 0; port < port_count; ++port) {
      if (ports_[port].waiting > 0 && (next == port_count || goes_before(port, next))) next = port;
    }
    if (next == port_count) return;

    PortState& state = ports_[next];
    const std::string_view message = messages_[starts[next].slot + state.front];
    ready_ = false;
    client_.transmit(message);
    state.front = (state.front + 1) % Table[next].depth;
    state.overflow_raised = false;
    state.last_turn = ++turn_;
    client_.on_depth(next, --state.waiting);
    if (holds_buffers(next)) client_.hand_back(next, message);
  }

  OutQueueClient& client_;
  bool ready_ = false;
  std::uint32_t turn_ = 0;
  std::array<PortState, port_count> ports_{};
  std::array<std::string_view, starts.back().slot> messages_{};
  std::array<char, starts.back().byte> packets_{};
};

}  // namespace stepbench::core::link
