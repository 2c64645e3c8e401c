#include "core/queue/action_queue.hpp"

#include <algorithm>
#include <array>

namespace stepbench::core::queue {

Offset ActionQueue::stage(std::uint8_t owner, std::span<const std::uint8_t> data) {
  const std::array<std::uint8_t, header_bytes> header{owner,
                                                      static_cast<std::uint8_t>(data.size())};
  const Offset start = write(head_, header);
  head_ = write(start, data);
  staged_ += header_bytes + data.size();
  return start;
}

void ActionQueue::commit() {
  std::atomic_signal_fence(std::memory_order_release);
  committed_.store(committed_.load(std::memory_order_relaxed) + staged_, std::memory_order_relaxed);
  staged_ = 0;
}

void ActionQueue::release(std::uint32_t bytes) {
  tail_ = wrap(tail_ + bytes);
  std::atomic_signal_fence(std::memory_order_release);
  released_.store(released_.load(std::memory_order_relaxed) + bytes, std::memory_order_relaxed);
}

void ActionQueue::clear() { release(used()); }

[[gnu::noinline]] void ActionQueue::read_wrapped(std::uint32_t at,
                                                 std::span<std::uint8_t> data) const {
  const std::size_t first = capacity_ - at;
  std::memcpy(data.data(), bytes_ + at, first);
  std::memcpy(data.data() + first, bytes_, data.size() - first);
}

Offset ActionQueue::write(std::uint32_t at, std::span<const std::uint8_t> data) {
  const std::size_t first = std::min<std::size_t>(data.size(), capacity_ - at);
  std::copy_n(data.begin(), first, bytes_ + at);
  std::copy(data.begin() + first, data.end(), bytes_);
  return wrap(at + data.size());
}

}  // namespace stepbench::core::queue
