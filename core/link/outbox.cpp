#include "core/link/outbox.hpp"

#include <algorithm>

#include "core/lpc1769/trace.hpp"
#include "core/lpc1769/uart.hpp"

namespace stepbench::core::link {
namespace {

// A full FIFO takes 0.53 s at the lowest baud rate.
constexpr std::uint32_t stall_ms = 2000;

char* append(char* end, std::string_view text) { return std::copy(text.begin(), text.end(), end); }

}  // namespace

Outbox::Outbox(std::uint32_t baud) : baud_(baud) {
  uart::open(baud);
  queue_.on_status(SendStatus::success);
}

bool Outbox::on_fifo_empty() {
  if (phase_.load(std::memory_order_relaxed) != Phase::sending) return false;
  progressed_.store(true, std::memory_order_relaxed);
  if (written_ == size_) {
    phase_.store(Phase::sent, std::memory_order_relaxed);
    return true;
  }
  const std::size_t end = std::min(size_, written_ + uart::fifo_bytes);
  while (written_ < end) uart::write(message_[written_++]);
  return false;
}

void Outbox::service() {
  if (phase_.load(std::memory_order_relaxed) != Phase::sent) return;
  phase_.store(Phase::idle, std::memory_order_relaxed);
  queue_.on_status(SendStatus::success);
}

void Outbox::tick(std::uint32_t now_ms) {
  constexpr auto relaxed = std::memory_order_relaxed;
  if (phase_.load(relaxed) != Phase::sending || progressed_.load(relaxed)) {
    progressed_.store(false, relaxed);
    progress_ms_ = now_ms;
  } else if (now_ms - progress_ms_ >= stall_ms) {
    queue_.on_status(SendStatus::failure);
    progress_ms_ = now_ms;
    const seam::CriticalSection masked;
    uart::open(baud_);
    written_ = 0;
    uart::raise_interrupt();
  }
}

// The interrupt fills the FIFO even the first time, so nothing here has to mask the steps.
void Outbox::transmit(std::string_view message) {
  append(message_.data(), message);
  size_ = message.size();
  written_ = 0;
  std::atomic_signal_fence(std::memory_order_release);
  phase_.store(Phase::sending, std::memory_order_relaxed);
  uart::raise_interrupt();
}

void Outbox::on_depth(std::size_t port, std::size_t waiting) {
  trace::write(probe::Channel::out_depth, static_cast<std::uint32_t>(port | waiting << 8));
}

void Outbox::post(wire::Port port, std::string_view line, std::string_view seal) {
  std::array<char, max_packet_bytes> packet;
  const char* end = append(append(append(packet.data(), line), seal), "\n");
  if (!queue_.post(port, {packet.data(), end})) trace::write(probe::Channel::out_dropped, port);
}

void Outbox::post(wire::Port port, std::string_view line) {
  post(port, {line.data(), std::min(line.size(), Text::capacity)}, {});
}

void Outbox::post_sealed(wire::Port port, std::string_view line) {
  line = {line.data(), std::min(line.size(), Text::capacity)};
  post(port, line, wire::Seal(line).view());
}

void Outbox::post_profile(std::string_view first, std::string_view second) {
  if (lent_ || first.size() + second.size() + wire::Seal::size >= profile_.size()) return;
  char* end = append(append(profile_.data(), first), second);
  end = append(append(end, wire::Seal({profile_.data(), end}).view()), "\n");
  lent_ = true;
  queue_.post(wire::profile_port, {profile_.data(), end});
}

}  // namespace stepbench::core::link
