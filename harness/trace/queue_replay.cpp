#include "harness/trace/queue_replay.hpp"

#include <algorithm>

namespace stepbench::harness {
namespace {

// More than fit in the chip's RAM. Foreign firmware may write anything to its trace port.
constexpr std::size_t max_queued_records = 32'768;

}  // namespace

bool QueueReplay::apply(const ProbeWord& word) {
  using Probe = core::probe::Channel;
  switch (word.channel) {
    case Probe::queue_capacity:
      release(word.time, records_.size(), false);
      capacity_bytes_ = word.value;
      next_offset_ = 0;
      return true;
    case Probe::line_taken: line_ = word.value; return true;
    case Probe::record: {
      if (records_.size() == max_queued_records) release(word.time, 1, false);
      QueueRecord record;
      record.owner = word.value;
      record.length = word.value >> 8;
      record.role = static_cast<core::probe::Role>(std::min(word.value >> 16, 2U));
      record.line = line_;
      record.offset = next_offset_;
      next_offset_ = (next_offset_ + record.bytes()) % std::max(capacity_bytes_, 1U);
      push(std::move(record));
      return true;
    }
    case Probe::record_data: append_data(word.value); return true;
    case Probe::lead_started: start_lead(word.time); return true;
    case Probe::records_released: release(word.time, word.value, true); return true;
    case Probe::queue_cleared: release(word.time, records_.size(), false); return true;
    default: return false;
  }
}

void QueueReplay::push(QueueRecord record) {
  bytes_[static_cast<std::size_t>(group_of(record.owner))] += record.bytes();
  if (record.owner == core::probe::owner::stepper) ++moves_;
  records_.push_back(std::move(record));
}

void QueueReplay::append_data(std::uint32_t word) {
  if (records_.empty()) return;
  QueueRecord& record = records_.back();
  for (int shift = 0; shift < 32 && record.data.size() < record.length; shift += 8) {
    record.data.push_back(static_cast<char>(word >> shift));
  }
}

void QueueReplay::start_lead(Cycles time) {
  using core::probe::Role;
  auto record = records_.begin();
  for (; record != records_.end(); ++record) {
    if (record->role == Role::lead && record->started == never) break;
    if (record->role == Role::point && record->started == never) record->started = time;
    end(*record, time);
  }
  for (const auto lead = record; record != records_.end(); ++record) {
    if (record != lead && record->role != Role::attached) break;
    record->started = time;
    if (on_change) on_change(*record);
  }
}

void QueueReplay::release(Cycles time, std::size_t count, bool fired) {
  for (; count > 0 && !records_.empty(); --count) {
    QueueRecord& record = records_.front();
    if (fired && record.role == core::probe::Role::point && record.started == never) {
      record.started = time;
    }
    end(record, time);
    bytes_[static_cast<std::size_t>(group_of(record.owner))] -= record.bytes();
    if (record.owner == core::probe::owner::stepper) --moves_;
    records_.pop_front();
  }
}

void QueueReplay::end(QueueRecord& record, Cycles time) const {
  if (!record.running()) return;
  record.ended = time;
  if (on_change) on_change(record);
}

void QueueReplay::save(ColumnWriter& column) const {
  column.put(capacity_bytes_);
  column.put(next_offset_);
  column.put(line_);
  for (const QueueRecord& record : records_) {
    column.put(record.owner);
    column.put(record.length);
    column.put(static_cast<std::uint8_t>(record.role));
    column.put(record.line);
    column.put(record.offset);
    column.put_text(record.data);
    // `never` becomes 0.
    column.put(record.started + 1);
    column.put(record.ended + 1);
  }
}

void QueueReplay::load(ColumnReader& column) {
  capacity_bytes_ = column.get();
  next_offset_ = column.get();
  line_ = column.get();
  while (!column.done() && records_.size() < max_queued_records) {
    QueueRecord record;
    record.owner = column.get();
    record.length = column.get();
    record.role = static_cast<core::probe::Role>(column.get_below(3));
    record.line = column.get();
    record.offset = column.get();
    record.data = column.get_text();
    record.started = column.get() - 1;
    record.ended = column.get() - 1;
    push(std::move(record));
  }
}

}  // namespace stepbench::harness
