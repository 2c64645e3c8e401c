// A ring of a fixed size in bytes. A record is its owner's ID, a length n, and n bytes of data that
// only the owner understands. One producer, the event loop, and one consumer, an interrupt.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace stepbench::core::queue {

// A place in the ring.
using Offset = std::uint16_t;

inline constexpr std::size_t header_bytes = 2;

template <class Value>
Value value_at(const std::uint8_t* bytes) {
  Value value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

class ActionQueue;

// A view of a record that is in the ring.
struct Record {
  const ActionQueue* queue;
  Offset data;
  std::uint8_t owner;
  std::uint8_t length;

  template <class Value>
  Value get(std::size_t at = 0) const;
};

class ActionQueue {
 public:
  // At most 32 KiB.
  explicit ActionQueue(std::span<std::uint8_t> memory)
      : bytes_(memory.data()), capacity_(static_cast<std::uint32_t>(memory.size())) {}

  std::uint32_t capacity() const { return capacity_; }
  // The bytes that the consumer can see.
  std::uint32_t used() const {
    const std::uint32_t released = released_.load(std::memory_order_relaxed);
    const std::uint32_t committed = committed_.load(std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_acquire);
    return committed - released;
  }
  bool empty() const { return used() == 0; }

  // The producer stages records, and then makes them visible all at once.
  std::uint32_t room() const { return capacity_ - used() - staged_; }
  // There must be room for the header and the data. Returns where the data starts.
  Offset stage(std::uint8_t owner, std::span<const std::uint8_t> data);
  void commit();

  // For the consumer. The record asked for must exist.
  Record front() const { return record_at(tail_); }
  Record after(const Record& record) const { return record_at(wrap(record.data + record.length)); }
  // Frees this many bytes of whole records at the front.
  void release(std::uint32_t bytes);
  // With the producer at rest.
  void clear();

  // A value inside a record's data, which may wrap.
  template <class Value>
  Value load(std::uint32_t at) const {
    std::array<std::uint8_t, sizeof(Value)> spare;
    return value_at<Value>(in_one_piece(at, spare));
  }
  // As many bytes as `spare` has: where they are in the ring, or copied to `spare` if they wrap.
  const std::uint8_t* in_one_piece(std::uint32_t at, std::span<std::uint8_t> spare) const {
    at = wrap(at);
    if (at + spare.size() <= capacity_) [[likely]]
      return bytes_ + at;
    read_wrapped(at, spare);
    return spare.data();
  }
  template <class Value>
  void store(std::uint32_t at, const Value& value) {
    at = wrap(at);
    if (at + sizeof value <= capacity_) [[likely]] {
      std::memcpy(bytes_ + at, &value, sizeof value);
    } else {
      write(at, {reinterpret_cast<const std::uint8_t*>(&value), sizeof value});
    }
  }

 private:
  Offset wrap(std::uint32_t at) const {
    return static_cast<Offset>(at >= capacity_ ? at - capacity_ : at);
  }
  Record record_at(Offset at) const {
    return {this, wrap(at + header_bytes), bytes_[at], bytes_[wrap(at + 1)]};
  }
  void read_wrapped(std::uint32_t at, std::span<std::uint8_t> data) const;
  Offset write(std::uint32_t at, std::span<const std::uint8_t> data);

  std::uint8_t* bytes_;
  std::uint32_t capacity_;
  // Running totals, so that a full ring differs from an empty one.
  std::atomic<std::uint32_t> committed_ = 0;
  std::atomic<std::uint32_t> released_ = 0;
  std::uint32_t staged_ = 0;
  Offset head_ = 0;
  Offset tail_ = 0;
};

template <class Value>
Value Record::get(std::size_t at) const {
  return queue->load<Value>(static_cast<std::uint32_t>(data + at));
}

}  // namespace stepbench::core::queue
