// The one queue through which everything reaches the event loop.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/lpc1769/seam.hpp"

namespace stepbench::core::machine {

// An event says that there is something to look at, and carries no data. So one that is already
// waiting need not be queued again, and the queue cannot overflow.
enum class Event : std::uint8_t {
  halt,
  reset,
  clock,
  delay_over,
  link,
  status_wanted,
  hold_changed,
  records_finished,
  work_left,
  count,
};

class EventQueue {
 public:
  // From any context. A halt goes ahead of all others.
  void post(Event event) {
    const seam::CriticalSection masked;
    if ((waiting_ & bit_of(event)) != 0) return;
    waiting_ |= bit_of(event);
    ring_[(event == Event::halt ? --front_ : back_++) % capacity] = event;
  }

  // Sleeps until there is one.
  Event take() {
    for (;;) {
      const seam::CriticalSection masked;
      if (waiting_ != 0) {
        const Event event = ring_[front_++ % capacity];
        waiting_ &= ~bit_of(event);
        return event;
      }
      seam::wait_for_interrupt();
    }
  }

 private:
  static constexpr std::size_t capacity = 16;
  static_assert(static_cast<std::size_t>(Event::count) <= capacity);

  static constexpr std::uint32_t bit_of(Event event) { return 1U << static_cast<unsigned>(event); }

  std::array<Event, capacity> ring_{};
  std::uint32_t waiting_ = 0;
  std::uint32_t front_ = 0;
  std::uint32_t back_ = 0;
};

}  // namespace stepbench::core::machine
