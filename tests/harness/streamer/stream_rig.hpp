// A job of numbered moves, and a record of what the streamer did with it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/streamer/streamer.hpp"

namespace stepbench::test {

class StreamRig : public harness::Producer, public harness::StreamObserver {
 public:
  explicit StreamRig(std::size_t moves) {
    for (std::size_t i = 1; i <= moves; ++i) lines.push_back("G1 X" + std::to_string(i));
  }

  static harness::Command command(const std::string& text, std::uint32_t number = 0) {
    return {{.number = number, .text = text, .homes = text == "G28"}, number};
  }

  Supply next(harness::Command& out) override {
    if (given == lines.size()) return sealed ? Supply::sealed : Supply::dry;
    out = command(lines[given], static_cast<std::uint32_t>(given + 1));
    ++given;
    return Supply::command;
  }
  void on_sent(harness::Cycles time, const harness::Command& /*command*/) override {
    sent_at.push_back(time);
  }
  void on_completed(harness::Cycles /*time*/, std::uint64_t ticket) override {
    completed.push_back(ticket);
  }

  std::vector<std::string> lines;
  std::size_t given = 0;
  bool sealed = true;
  std::vector<harness::Cycles> sent_at;
  std::vector<std::uint64_t> completed;
};

inline void run_for(harness::Streamer& streamer, const harness::Device& device, double ms) {
  const harness::Cycles end = device.now() + harness::from_seconds(ms / 1000);
  while (device.now() < end) streamer.run_until(end);
}

// Gives up after ten simulated minutes.
inline harness::Streamer::State run_to_end(harness::Streamer& streamer,
                                           const harness::Device& device) {
  const harness::Cycles end = device.now() + 600 * harness::cycles_per_second;
  while (streamer.busy() && device.now() < end) {
    streamer.run_until(device.now() + 50 * harness::cycles_per_ms);
  }
  return streamer.state();
}

}  // namespace stepbench::test
