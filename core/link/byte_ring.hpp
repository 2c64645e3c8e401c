// A ring of bytes with one producer and one consumer, either of which may be an interrupt.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace stepbench::core::link {

template <std::size_t Size>
class ByteRing {
  static_assert(std::has_single_bit(Size), "the running totals must wrap with the ring");

 public:
  // Running totals, which serve as places in the stream.
  std::uint32_t pushed() const { return pushed_.load(std::memory_order_relaxed); }
  std::uint32_t popped() const { return popped_.load(std::memory_order_relaxed); }
  std::size_t size() const { return pushed() - popped(); }
  std::size_t room() const { return Size - size(); }
  bool empty() const { return size() == 0; }

  // There must be room.
  void push(char byte) {
    const std::uint32_t at = pushed();
    bytes_[at % Size] = byte;
    std::atomic_signal_fence(std::memory_order_release);
    pushed_.store(at + 1, std::memory_order_relaxed);
  }

  // There must be a byte.
  char pop() {
    const std::uint32_t at = popped();
    std::atomic_signal_fence(std::memory_order_acquire);
    const char byte = bytes_[at % Size];
    std::atomic_signal_fence(std::memory_order_release);
    popped_.store(at + 1, std::memory_order_relaxed);
    return byte;
  }

  // For the consumer: drops all before that place.
  void skip_to(std::uint32_t place) { popped_.store(place, std::memory_order_relaxed); }

 private:
  std::array<char, Size> bytes_{};
  std::atomic<std::uint32_t> pushed_ = 0;
  std::atomic<std::uint32_t> popped_ = 0;
};

}  // namespace stepbench::core::link
