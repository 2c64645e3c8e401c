// Hands each record back to its owner when its turn has come.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "core/link/probe.hpp"
#include "core/queue/action_queue.hpp"

namespace stepbench::core::queue {

// A module's side of the conveyor. All of it runs in the step interrupt, or with that masked.
class Owner {
 public:
  struct Start {
    bool lead = false;  // if not, the record was a point follow, and is done
    std::uint8_t followers = 0;
  };

  // All before this record has finished.
  virtual Start start(const Record& record) = 0;
  // The followers of this owner's lead are attached. It calls lead_finished() when it ends.
  virtual void launch() {}
  // The record runs alongside the lead ahead of it, until detach().
  virtual void attach(const Record& /*record*/) {}
  virtual void detach() {}

 protected:
  ~Owner() = default;
};

// A short record under construction.
class Packet {
 public:
  Packet() = default;
  explicit Packet(std::uint8_t owner) : owner_(owner) {}

  template <class Value>
  Packet& operator<<(const Value& value) {
    std::memcpy(data_.data() + length_, &value, sizeof value);
    length_ += sizeof value;
    return *this;
  }

  std::uint8_t owner() const { return owner_; }
  bool empty() const { return length_ == 0; }
  std::span<const std::uint8_t> data() const { return {data_.data(), length_}; }
  std::uint32_t bytes() const { return empty() ? 0 : header_bytes + length_; }

 private:
  std::uint8_t owner_ = 0;
  std::uint8_t length_ = 0;
  std::array<std::uint8_t, 14> data_{};
};

class Conveyor {
 public:
  static constexpr std::size_t owner_ids = 32;

  class Listener {
   public:
    // From the step interrupt: records have finished, and their room is free.
    virtual void on_records_finished() = 0;

   protected:
    ~Listener() = default;
  };

  struct Figures {
    std::uint32_t peak_bytes = 0;
    std::uint32_t peak_leads = 0;
    std::uint32_t underruns = 0;
  };

  Conveyor(ActionQueue& queue, Listener& listener);

  void add_owner(std::uint8_t id, Owner& owner) { owners_[id] = &owner; }

  // For the producer. If there is no room for a whole group, it must wait.
  bool has_room(std::uint32_t bytes) const { return queue_.room() >= bytes; }
  Offset stage(std::uint8_t owner, std::span<const std::uint8_t> data, probe::Role role);
  // Shows the conveyor what was staged, and starts it if it stood still.
  void commit();
  // A group of one record. False if there is no room.
  bool push(const Packet& packet, probe::Role role = probe::Role::point);
  // True once all has finished. Motion that stops after this call has not stopped for want of
  // moves.
  bool drain();

  // For the owner of the running lead.
  void lead_finished();
  bool is_running(Offset data) const { return running_ && lead_ == data; }

  bool idle() const { return queue_.empty(); }
  std::uint32_t leads() const { return leads_queued_ - leads_finished_.load(relaxed); }
  // Running totals of records.
  std::uint32_t queued() const { return records_queued_; }
  std::uint32_t finished() const { return records_finished_.load(relaxed); }
  const Figures& figures() const { return figures_; }

  // From any context: nothing more starts.
  void halt() { halted_ = true; }
  // From the event loop, after halt(): drops all records, and takes new ones again.
  void clear();

 private:
  static constexpr auto relaxed = std::memory_order_relaxed;

  void advance();
  void launch(const Record& lead, std::uint8_t followers);
  void release(std::uint32_t records, std::uint32_t bytes);
  void detach_followers();

  ActionQueue& queue_;
  Listener& listener_;
  std::array<Owner*, owner_ids> owners_{};

  // The consumer's.
  bool running_ = false;
  bool halted_ = false;
  Offset lead_ = 0;
  std::uint32_t group_records_ = 0;
  std::uint32_t group_bytes_ = 0;
  std::uint32_t attached_owners_ = 0;  // a bit for each ID
  std::atomic<std::uint32_t> records_finished_ = 0;
  std::atomic<std::uint32_t> leads_finished_ = 0;

  // The producer's.
  std::uint32_t records_queued_ = 0;
  std::uint32_t leads_queued_ = 0;
  bool lead_staged_ = false;
  bool in_motion_ = false;  // a lead has been queued since the last drain
  Figures figures_;
};

}  // namespace stepbench::core::queue
