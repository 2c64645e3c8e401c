#include "harness/run/queue_gauge.hpp"

#include <algorithm>

namespace stepbench::harness {

void QueueGauge::apply(const ProbeWord& word) {
  using enum core::probe::Channel;
  switch (word.channel) {
    case queue_capacity: capacity_bytes_ = word.value; [[fallthrough]];
    case queue_cleared: return release(records_.size());
    case record: return push(word.value);
    case records_released: return release(word.value);
    case underrun: ++underruns_; return;
    default: return;
  }
}

void QueueGauge::push(std::uint32_t header) {
  // Another firmware may use the trace port for something else; no queue holds this many records.
  if (records_.size() >= capacity_bytes_) return;
  constexpr std::uint32_t header_bytes = 2;
  const Record record{static_cast<std::uint16_t>(header_bytes + (header >> 8 & 0xFF)),
                      (header & 0xFF) == core::probe::owner::stepper};
  records_.push_back(record);
  bytes_ += record.bytes;
  moves_ += record.move ? 1 : 0;
  peak_bytes_ = std::max(peak_bytes_, bytes_);
  peak_moves_ = std::max(peak_moves_, moves_);
}

void QueueGauge::release(std::size_t count) {
  for (; count > 0 && !records_.empty(); --count) {
    bytes_ -= records_.front().bytes;
    moves_ -= records_.front().move ? 1 : 0;
    records_.pop_front();
  }
}

QueueReport QueueGauge::report() const {
  if (capacity_bytes_ == 0) return {};
  return {capacity_bytes_, peak_bytes_, peak_moves_, underruns_};
}

}  // namespace stepbench::harness
