// The way out: the out-queue with the firmware's ports, and the transmitter that empties it.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/link/out_queue.hpp"
#include "core/link/text.hpp"
#include "core/link/wire.hpp"

namespace stepbench::core::link {

inline constexpr std::uint8_t max_packet_bytes = Text::capacity + wire::Seal::size + 1;

// In the order of wire::Port.
inline constexpr std::array<PortSpec, wire::port_count> port_table{{
    {.depth = 8, .priority = 3, .packet_bytes = max_packet_bytes},
    {.depth = 4, .priority = 2, .packet_bytes = max_packet_bytes},
    {.depth = 1, .priority = 2, .packet_bytes = 32},  // a later completion stands for the earlier
    {.depth = 4, .priority = 1, .packet_bytes = max_packet_bytes},
    {.depth = 1, .priority = 1, .packet_bytes = 0},
}};

class Outbox final : private OutQueueClient {
 public:
  using Queue = OutQueue<port_table>;
  using Buffer = std::array<char, 256>;

  explicit Outbox(std::uint32_t baud);

  // For the interrupt, when the FIFO is empty. True if a message has just ended.
  bool on_fifo_empty();

  // Passes the driver's SUCCESS on to the queue.
  void service();
  // Sets the UART up again if it has stopped taking bytes.
  void tick(std::uint32_t now_ms);

  // These add the line end.
  void post(wire::Port port, std::string_view line);
  void post_sealed(wire::Port port, std::string_view line);
  // Lends the profile port a buffer with the two parts in it, sealed. Does nothing while that
  // buffer is still lent.
  void post_profile(std::string_view first, std::string_view second);

  std::size_t room(wire::Port port) const { return queue_.room(port); }
  std::uint32_t dropped(std::size_t port) const { return queue_.dropped(port); }
  Queue::Marks take_marks() { return queue_.tick(); }
  // A bit for each port with an overflow event that has not been told.
  std::uint32_t overflows() const { return overflows_; }
  void clear_overflows(std::uint32_t bits) { overflows_ &= ~bits; }

 private:
  enum class Phase : std::uint8_t { idle, sending, sent };

  void post(wire::Port port, std::string_view line, std::string_view seal);
  void transmit(std::string_view message) override;
  void hand_back(std::size_t /*port*/, std::string_view /*buffer*/) override { lent_ = false; }
  void on_overflow(std::size_t port) override { overflows_ |= 1U << port; }
  void on_depth(std::size_t port, std::size_t waiting) override;

  std::uint32_t baud_;
  Queue queue_{*this};
  std::uint32_t overflows_ = 0;
  Buffer profile_{};
  bool lent_ = false;

  // The message on its way. While the phase is `sending` it is the interrupt's.
  std::atomic<Phase> phase_ = Phase::idle;
  Buffer message_{};
  std::size_t size_ = 0;
  std::size_t written_ = 0;
  std::atomic<bool> progressed_ = false;
  std::uint32_t progress_ms_ = 0;
};

}  // namespace stepbench::core::link
