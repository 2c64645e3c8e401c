// Our core on the modelled board, at a terminal: lines in, replies out, and a ruler at hand.
#pragma once

#include <gmock/gmock.h>

#include <map>
#include <memory>
#include <string>

#include "harness/config/machine.hpp"
#include "sim/host_cpu/host_firmware.hpp"
#include "tests/sim/recorder.hpp"

namespace stepbench::test {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

class CoreOnBoard : public testing::Test {
 protected:
  using Keys = std::map<std::string, std::string>;

  static core::settings::Block settings_of(const std::string& machine, const Keys& keys = {}) {
    harness::Config config = harness::load_machine_config(machine);
    for (const auto& [key, value] : keys) config.set(key, value, {});
    return harness::settings_block(harness::make_machine(config));
  }

  // The two differ where the machine is not what its config says.
  void power_on(const core::settings::Block& settings, const core::settings::Block& wiring,
                const sim::HostFirmware& firmware = sim::our_core) {
    board.reset();
    told = {};
    board = std::make_unique<sim::Board>(wiring, sim::host_cpu(firmware, settings));
    board->listen(told);
    listen_for(100 * ms);
  }
  void power_on(const std::string& machine, const Keys& keys = {}) {
    power_on(settings_of(machine, keys), settings_of(machine, keys));
  }

  // What the firmware says in that time.
  std::string listen_for(Cycles time) {
    const Cycles end = board->now() + time;
    std::string text;
    while (board->now() < end) text += next_line(end);
    return text;
  }

  // All that it says, up to the line that answers this one or tells of a halt.
  std::string ask(const std::string& line) {
    board->send(line + "\n");
    const Cycles end = board->now() + 1000 * second;
    std::string text;
    while (board->now() < end) {
      const std::string reply = next_line(end);
      text += reply;
      for (const char* last : {"ok", "Error", "!!", "HALTED"}) {
        if (reply.starts_with(last)) return text;
      }
    }
    return text + "(no answer)";
  }

  void run(std::initializer_list<std::string> lines) {
    for (const std::string& line : lines) EXPECT_THAT(ask(line), StartsWith("ok")) << line;
  }

  Recorder told;
  std::unique_ptr<sim::Board> board;

 private:
  std::string next_line(Cycles end) {
    std::vector<harness::TimedByte> bytes;
    board->run_until(end, bytes);
    std::string text;
    for (const harness::TimedByte& byte : bytes) text += byte.value;
    return text;
  }
};

}  // namespace stepbench::test
