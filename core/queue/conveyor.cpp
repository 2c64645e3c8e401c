#include "core/queue/conveyor.hpp"

#include <algorithm>
#include <bit>

#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/trace.hpp"

namespace stepbench::core::queue {
namespace {

void trace_record(std::uint8_t owner, std::span<const std::uint8_t> data, probe::Role role) {
  if constexpr (!trace::enabled) return;
  const auto length = static_cast<std::uint32_t>(data.size());
  trace::write(probe::Channel::record,
               owner | length << 8 | static_cast<std::uint32_t>(role) << 16);
  for (std::uint32_t at = 0; at < length; at += 4) {
    std::uint32_t word = 0;
    for (std::uint32_t i = at; i < std::min(at + 4, length); ++i) word |= data[i] << 8 * (i - at);
    trace::write(probe::Channel::record_data, word);
  }
}

}  // namespace

Conveyor::Conveyor(ActionQueue& queue, Listener& listener) : queue_(queue), listener_(listener) {
  trace::write(probe::Channel::queue_capacity, queue.capacity());
}

Offset Conveyor::stage(std::uint8_t owner, std::span<const std::uint8_t> data, probe::Role role) {
  trace_record(owner, data, role);
  ++records_queued_;
  if (role == probe::Role::lead) {
    ++leads_queued_;
    lead_staged_ = true;
  }
  return queue_.stage(owner, data);
}

void Conveyor::commit() {
  queue_.commit();
  figures_.peak_bytes = std::max(figures_.peak_bytes, queue_.used());
  figures_.peak_leads = std::max(figures_.peak_leads, leads());
  {
    const seam::CriticalSection masked;
    if (!running_ && !halted_ && !queue_.empty()) {
      if (lead_staged_ && in_motion_) {
        ++figures_.underruns;
        trace::write(probe::Channel::underrun);
      }
      advance();
    }
  }
  in_motion_ = in_motion_ || lead_staged_;
  lead_staged_ = false;
}

bool Conveyor::push(const Packet& packet, probe::Role role) {
  if (!has_room(packet.bytes())) return false;
  stage(packet.owner(), packet.data(), role);
  commit();
  return true;
}

bool Conveyor::drain() {
  in_motion_ = false;
  return idle();
}

void Conveyor::lead_finished() {
  running_ = false;
  detach_followers();
  leads_finished_.store(leads_finished_.load(relaxed) + 1, relaxed);
  release(group_records_, group_bytes_);
  advance();
}

void Conveyor::clear() {
  const seam::CriticalSection masked;
  detach_followers();
  queue_.clear();
  records_finished_.store(records_queued_, relaxed);
  leads_finished_.store(leads_queued_, relaxed);
  running_ = halted_ = in_motion_ = false;
  trace::write(probe::Channel::queue_cleared);
}

void Conveyor::advance() {
  while (!halted_ && !queue_.empty()) {
    const Record record = queue_.front();
    Owner* owner = record.owner < owner_ids ? owners_[record.owner] : nullptr;
    const Owner::Start start = owner != nullptr ? owner->start(record) : Owner::Start{};
    if (start.lead) return launch(record, start.followers);
    release(1, header_bytes + record.length);
  }
}

void Conveyor::launch(const Record& lead, std::uint8_t followers) {
  running_ = true;
  lead_ = lead.data;
  group_records_ = 1 + followers;
  group_bytes_ = header_bytes + lead.length;
  for (Record record = lead; followers > 0; --followers) {
    record = queue_.after(record);
    group_bytes_ += header_bytes + record.length;
    attached_owners_ |= 1U << record.owner;
    owners_[record.owner]->attach(record);
  }
  trace::write(probe::Channel::lead_started);
  owners_[lead.owner]->launch();
}

[[gnu::always_inline]] inline void Conveyor::release(std::uint32_t records, std::uint32_t bytes) {
  queue_.release(bytes);
  records_finished_.store(records_finished_.load(relaxed) + records, relaxed);
  trace::write(probe::Channel::records_released, records);
  listener_.on_records_finished();
}

void Conveyor::detach_followers() {
  for (; attached_owners_ != 0; attached_owners_ &= attached_owners_ - 1) {
    owners_[std::countr_zero(attached_owners_)]->detach();
  }
}

}  // namespace stepbench::core::queue
