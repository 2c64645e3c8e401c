// How full the firmware's action queue is, from its probes.
#pragma once

#include <cstdint>
#include <deque>

#include "harness/report/report.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

class QueueGauge {
 public:
  void apply(const ProbeWord& word);

  std::uint32_t bytes() const { return bytes_; }
  std::uint32_t moves() const { return moves_; }
  // All null if the firmware gave no probes.
  QueueReport report() const;

 private:
  struct Record {
    std::uint16_t bytes;
    bool move;
  };

  void push(std::uint32_t header);
  void release(std::size_t count);

  std::deque<Record> records_;
  std::uint32_t capacity_bytes_ = 0;
  std::uint32_t bytes_ = 0;
  std::uint32_t moves_ = 0;
  std::uint32_t peak_bytes_ = 0;
  std::uint32_t peak_moves_ = 0;
  std::uint64_t underruns_ = 0;
};

}  // namespace stepbench::harness
