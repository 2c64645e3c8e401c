// The action queue's contents, rebuilt from the core's probes.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <string>

#include "harness/target/target.hpp"
#include "harness/trace/column.hpp"
#include "harness/trace/series.hpp"

namespace stepbench::harness {

struct QueueRecord {
  std::uint8_t owner = 0;
  std::uint8_t length = 0;  // of the data
  core::probe::Role role = core::probe::Role::lead;
  std::uint32_t line = 0;    // the number under which its line was sent
  std::uint32_t offset = 0;  // in the ring
  std::string data;          // as first queued: look-ahead changes a block's speeds later
  Cycles started = never;    // a point follow starts and ends at the same moment
  Cycles ended = never;

  std::uint32_t bytes() const { return length + 2U; }
  bool running() const { return started != never && ended == never; }
};

class QueueReplay {
 public:
  // Called as a record starts to run, and as it ends.
  std::function<void(const QueueRecord&)> on_change;

  // False for a word that is not about the queue.
  bool apply(const ProbeWord& word);

  std::uint32_t capacity_bytes() const { return capacity_bytes_; }
  // The oldest first.
  const std::deque<QueueRecord>& records() const { return records_; }
  std::uint32_t bytes_of(OwnerGroup group) const { return bytes_[static_cast<std::size_t>(group)]; }
  std::uint32_t moves() const { return moves_; }

  void save(ColumnWriter& column) const;
  void load(ColumnReader& column);

 private:
  void push(QueueRecord record);
  void append_data(std::uint32_t word);
  void start_lead(Cycles time);
  void release(Cycles time, std::size_t count, bool fired);
  void end(QueueRecord& record, Cycles time) const;

  std::deque<QueueRecord> records_;
  std::array<std::uint32_t, owner_group_count> bytes_{};
  std::uint32_t moves_ = 0;
  std::uint32_t capacity_bytes_ = 0;
  std::uint32_t next_offset_ = 0;
  std::uint32_t line_ = 0;
};

}  // namespace stepbench::harness
