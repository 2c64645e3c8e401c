// A cable that is slow, noisy or pulled, and a host that is too busy to read.
#pragma once

#include <cstdint>
#include <deque>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "harness/scenario/scenario.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

// Both ways together.
struct LinkHarm {
  std::uint64_t dropped = 0;  // by chance, in an outage, or past the host's full buffer
  std::uint64_t corrupted = 0;
};

// Bytes keep their order. With no faults it adds no time and next to no cost.
class FaultyChannel : public Channel {
 public:
  // What an operating system keeps for a program that does not read.
  static constexpr std::size_t host_buffer_bytes = 4096;

  // The inner channel outlives it. The same seed gives the same faults.
  FaultyChannel(Channel& inner, const LinkSettings& settings, std::uint64_t seed);

  Cycles now() const override { return inner_.now(); }
  // Returns when the last byte arrives, or would have.
  Cycles send(std::string_view bytes) override;
  void run_until(Cycles deadline, std::vector<TimedByte>& received) override;

  // From now, every byte is lost both ways, for so long or until link_up().
  void link_down(Cycles length = never);
  void link_up() { down_until_ = now(); }
  // What arrives in this time is given at its end, as far as the host's buffer holds it.
  void stop_reading(Cycles length);

  const LinkHarm& harm() const { return harm_; }
  bool harmed() const { return harm_.dropped + harm_.corrupted > 0; }

 private:
  struct Delayed {
    Cycles due;
    std::string bytes;
  };

  double chance();
  Cycles delay();
  bool survives(char& byte, Cycles time);
  void take_arrivals();
  bool deliver(std::vector<TimedByte>& received);

  Channel& inner_;
  LinkSettings settings_;
  std::mt19937_64 random_;
  bool noisy_;
  bool slow_;
  LinkHarm harm_;

  Cycles down_from_ = 0;
  Cycles down_until_ = 0;
  Cycles deaf_until_ = 0;
  Cycles line_free_ = 0;
  Cycles reply_delay_ = 0;
  bool reply_starts_ = true;
  std::deque<Delayed> outbound_;
  std::deque<TimedByte> inbound_;
  std::vector<TimedByte> arrivals_;
};

}  // namespace stepbench::harness
