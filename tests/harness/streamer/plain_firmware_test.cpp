// The G-code device against a stand-in for stock Smoothieware, which can be given faults.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <deque>

#include "core/link/wire.hpp"
#include "harness/link/faulty_channel.hpp"
#include "harness/streamer/gcode_device.hpp"
#include "tests/harness/streamer/stream_rig.hpp"

namespace stepbench::harness {
namespace {

using testing::HasSubstr;

// It takes a line each millisecond. A move is 1 mm of X, whatever it says.
class PlainFirmware final : public Channel {
 public:
  Cycles now() const override { return now_; }
  Cycles send(std::string_view bytes) override {
    for (const char byte : bytes) {
      if (byte == '?') {
        say(halted_ ? "<Alarm|MPos:0,0,0>" : "<Idle|MPos:0,0,0>");
      } else if (byte == core::wire::halt_byte) {
        halted_ = true;
        buffer_.clear();
        say("HALTED, M999 or $X to exit HALT state\r");
      } else {
        buffer_ += byte;
        fullest = std::max(fullest, buffer_.size());
      }
    }
    return now_;
  }
  void run_until(Cycles deadline, std::vector<TimedByte>& received) override {
    while (output_.empty() && now_ < deadline) {
      now_ += cycles_per_ms;
      const std::size_t end = buffer_.find('\n');
      if (end == std::string::npos) continue;
      const std::string line = buffer_.substr(0, end);
      buffer_.erase(0, end + 1);
      rubbish ? say("\xF0\x9F~") : take(line);
    }
    for (const char byte : std::exchange(output_, {})) received.push_back({now_, byte});
  }

  std::vector<std::string> moves;
  std::size_t fullest = 0;
  std::string unanswered_move;
  std::string twice_answered_move;
  bool rubbish = false;
  bool smoothieware = true;

 private:
  void say(const std::string& line) { output_ += line + '\n'; }

  void take(std::string line) {
    if (line.starts_with('N')) {
      const int number = std::atoi(line.c_str() + 1);
      const std::size_t star = line.find('*');
      const bool intact = star == std::string::npos || std::atoi(line.c_str() + star + 1) ==
                                                           core::wire::xor_of(line.substr(0, star));
      if (line.find("M110") == std::string::npos && (!intact || number != last_ + 1)) {
        return say(fmt::format("rs N{}", last_ + 1));
      }
      last_ = number;
      line = line.substr(0, line.find_first_of(";*"));
      line.erase(0, line.find_first_not_of("N0123456789.- "));
    }
    if (line == "M999") halted_ = false;
    if (line == "M114.3")
      return say(fmt::format("ok APOS: X:{}.0000 Y:0.0000 Z:0.0000", moves.size()));
    if (!line.empty() && line[0] != 'G' && line[0] != 'M')
      return say(smoothieware ? "ok - ignored" : "ok");
    if (!line.starts_with('G')) return say("ok");
    if (halted_) return say("!!");
    if (line != unanswered_move) say("ok");
    if (line == twice_answered_move) say("ok");
    halted_ = line.ends_with("F0");
    halted_ ? say("Error: Undefined feed rate") : moves.push_back(line);
  }

  Cycles now_ = 0;
  std::string buffer_;
  std::string output_;
  int last_ = -1;
  bool halted_ = false;
};

struct PlainRun {
  explicit PlainRun(std::size_t moves, const std::vector<std::string>& overrides = {})
      : scenario(default_scenario(overrides)),
        cable(firmware, scenario.link, scenario.seed),
        rig(moves),
        device(
            make_gcode_device(cable, scenario, {.link_harmed = [this] { return cable.harmed(); }})),
        streamer(*device, scenario.host, rig, rig) {}

  Streamer::State finish() { return test::run_to_end(streamer, *device); }
  DeviceError error() const { return streamer.error().value_or(DeviceError{.message = "none"}); }

  Scenario scenario;
  PlainFirmware firmware;
  FaultyChannel cable;
  test::StreamRig rig;
  std::unique_ptr<Device> device;
  Streamer streamer;
};

TEST(PlainFirmware, GetsEachLineOnceWithinItsBufferAndIsAskedForItsPosition) {
  PlainRun run(300, {"host.capacity=100", "host.burst=100"});
  EXPECT_EQ(run.finish(), Streamer::State::complete);
  EXPECT_EQ(run.firmware.moves, run.rig.lines);
  EXPECT_THAT(run.firmware.fullest, testing::AllOf(testing::Gt(200U), testing::Lt(256U)));
  const DeviceFigures figures = run.device->figures();
  EXPECT_EQ(figures.firmware, "Smoothieware");
  EXPECT_EQ(figures.position_steps[motor_x], 300 * 80);
  EXPECT_EQ(figures.position_steps[motor_e], std::nullopt);
  EXPECT_TRUE(figures.violations.empty());
}

TEST(PlainFirmware, LostLinesAndLostRepliesAreRepairedWithNoLineRunTwice) {
  for (int seed = 1; seed <= 100; ++seed) {
    // At a higher rate, some line would lose its star and another byte, which no host can repair.
    PlainRun run(100, {fmt::format("seed={}", seed), "link.drop_rate=0.002"});
    ASSERT_EQ(run.finish(), Streamer::State::complete) << seed << ": " << run.error().message;
    ASSERT_EQ(run.firmware.moves, run.rig.lines) << seed;
    EXPECT_TRUE(run.device->figures().violations.empty()) << seed;
  }
}

TEST(PlainFirmware, AMissingOrAnExtraReplyOnACleanLinkBreaksTheProtocolRule) {
  for (const bool missing : {true, false}) {
    PlainRun run(30);
    (missing ? run.firmware.unanswered_move : run.firmware.twice_answered_move) = "G1 X7";
    EXPECT_EQ(run.finish(), Streamer::State::complete);
    EXPECT_EQ(run.firmware.moves, run.rig.lines);
    const std::vector<Violation> violations = run.device->figures().violations;
    ASSERT_EQ(violations.size(), 1U);
    EXPECT_EQ(violations[0].rule, "protocol");
    EXPECT_THAT(violations[0].what, HasSubstr(missing ? "never answered" : "`ok`"));
  }
}

TEST(PlainFirmware, AnErrorThatFollowsTheOkOfAG1IsLaidOnThatLine) {
  PlainRun run(30);
  run.rig.lines[9] = "G1 X10 F0";
  EXPECT_EQ(run.finish(), Streamer::State::failed);
  EXPECT_EQ(run.error().line, 10U);
  EXPECT_THAT(run.error().message, HasSubstr("Undefined feed rate"));
}

TEST(PlainFirmware, AfterAStopItSaysWhereItIsAndCanBeUsedAgain) {
  PlainRun run(1000);
  test::run_for(run.streamer, *run.device, 200);
  run.streamer.stop();
  EXPECT_EQ(run.finish(), Streamer::State::stopped);
  const std::size_t moves = run.firmware.moves.size();
  EXPECT_EQ(run.device->figures().position_steps[motor_x], 80 * moves);
  run.rig.given = run.rig.lines.size();
  run.streamer.restart();
  run.streamer.insert(test::StreamRig::command("$H"));
  EXPECT_EQ(run.finish(), Streamer::State::complete);
  EXPECT_EQ(run.firmware.moves.size(), moves + 1);
  EXPECT_EQ(run.firmware.moves.back(), "G28");
}

TEST(PlainFirmware, CannotServeTheWindowCompletedAndSaysSo) {
  PlainRun run(3, {"host.window=completed"});
  EXPECT_EQ(run.finish(), Streamer::State::failed);
  EXPECT_THAT(run.error().message, HasSubstr("host.window"));
}

TEST(PlainFirmware, AFirmwareThatOnlySaysOkIsServedToo) {
  PlainRun run(20);
  run.firmware.smoothieware = false;
  EXPECT_EQ(run.finish(), Streamer::State::complete);
  EXPECT_EQ(run.firmware.moves, run.rig.lines);
  EXPECT_EQ(run.device->figures().position_steps[motor_x], std::nullopt);
}

TEST(PlainFirmware, RubbishAndSilenceEachHaveTheirOwnMessage) {
  for (const bool rubbish : {true, false}) {
    PlainRun run(3);
    run.firmware.rubbish = true;
    if (!rubbish) run.cable.link_down();
    EXPECT_EQ(run.finish(), Streamer::State::failed);
    EXPECT_THAT(run.error().message, HasSubstr(rubbish ? "make no sense" : "no answer"));
  }
}

TEST(ReportedPosition, OneStepOffThePinsBreaksTheProtocolRule) {
  DeviceFigures figures;
  figures.position_steps = {80, 41};
  const std::vector<Violation> violations = check_reported_position(figures, {80, 40, 7}, 0);
  ASSERT_EQ(violations.size(), 1U);
  EXPECT_EQ(violations[0].motor, "Y");
  EXPECT_EQ(violations[0].rule, "protocol");
}

}  // namespace
}  // namespace stepbench::harness
