// The host's streamer and device against the core's link, over a cable that can be made bad.
#include <gmock/gmock.h>

#include <algorithm>

#include "harness/link/faulty_channel.hpp"
#include "harness/streamer/gcode_device.hpp"
#include "tests/core/link/link_board.hpp"
#include "tests/harness/streamer/stream_rig.hpp"

namespace stepbench::test {
namespace {

using harness::DeviceError;
using State = harness::Streamer::State;
using testing::HasSubstr;

struct BothEnds {
  explicit BothEnds(std::size_t moves, const std::vector<std::string>& overrides = {},
                    harness::GcodeOptions options = {})
      : scenario(harness::default_scenario(overrides)),
        board(harness::settings_block(scenario.machine)),
        cable(board, scenario.link, scenario.seed),
        rig(moves) {
    options.link_harmed = [this] { return cable.harmed(); };
    device = harness::make_gcode_device(cable, scenario, options);
    streamer = std::make_unique<harness::Streamer>(*device, scenario.host, rig, rig);
    board.move_time = 4 * harness::cycles_per_ms;
  }

  State finish() const { return run_to_end(*streamer, *device); }
  void wait(double ms) const { run_for(*streamer, *device, ms); }
  DeviceError error() const { return streamer->error().value_or(DeviceError{.message = "none"}); }
  std::vector<std::string> moves_run() const {
    std::vector<std::string> moves = board.run;
    std::erase_if(moves, [](const std::string& line) { return line == "M400" || line == "M999"; });
    return moves;
  }
  bool ran_a_start_of_the_job() const {
    const std::vector<std::string> moves = moves_run();
    return moves.size() <= rig.lines.size() &&
           std::equal(moves.begin(), moves.end(), rig.lines.begin());
  }

  harness::Scenario scenario;
  LinkBoard board;
  harness::FaultyChannel cable;
  StreamRig rig;
  std::unique_ptr<harness::Device> device;
  std::unique_ptr<harness::Streamer> streamer;
};

std::vector<std::string> noisy_link(int seed, const std::string& fault) {
  return {"seed=" + std::to_string(seed), fault, "link.drop_rate=0.01",
          seed % 2 == 0 ? "host.window=completed" : "host.window=accepted",
          seed % 3 == 0 ? "link.jitter_ms=5" : "link.jitter_ms=0"};
}

TEST(BothEnds, ACleanLinkRunsEachLineOnceAndBringsTheClosingFigures) {
  BothEnds ends(200, {"host.window=completed"});
  EXPECT_EQ(ends.finish(), State::complete);
  EXPECT_EQ(ends.moves_run(), ends.rig.lines);
  const harness::DeviceFigures figures = ends.device->figures();
  EXPECT_EQ(figures.firmware, "stepbench");
  EXPECT_EQ(figures.resends, 0U);
  EXPECT_EQ(figures.position_steps[0], 200);
  EXPECT_EQ(figures.position_steps[1], -200);
  EXPECT_GE(figures.out_queue.at("reply").high_water, 1U);
  EXPECT_TRUE(figures.violations.empty());
  EXPECT_THAT(figures.warnings, testing::IsEmpty());
}

TEST(BothEnds, WithOneByteInAHundredDroppedEveryJobFinishesWithEachLineRunOnce) {
  for (int seed = 1; seed <= 40; ++seed) {
    BothEnds ends(100, noisy_link(seed, "link.corrupt_rate=0"));
    ASSERT_EQ(ends.finish(), State::complete) << "seed " << seed << ": " << ends.error().message;
    ASSERT_EQ(ends.moves_run(), ends.rig.lines) << "seed " << seed;
    EXPECT_GT(ends.device->figures().resends, 0U);
    EXPECT_TRUE(ends.device->figures().violations.empty()) << "seed " << seed;
  }
}

TEST(BothEnds, OnlyAByteThatTurnsIntoCtrlXStopsAJobOnACorruptingLink) {
  int finished = 0;
  for (int seed = 1; seed <= 40; ++seed) {
    BothEnds ends(100, noisy_link(seed, "link.corrupt_rate=0.01"));
    if (ends.finish() == State::complete) {
      ++finished;
      ASSERT_EQ(ends.moves_run(), ends.rig.lines) << "seed " << seed;
    } else {
      ASSERT_THAT(ends.error().message, HasSubstr("Ctrl-X")) << "seed " << seed;
      ASSERT_TRUE(ends.ran_a_start_of_the_job()) << "seed " << seed;
    }
  }
  EXPECT_GT(finished, 30);
}

TEST(BothEnds, AStopGetsThroughALossyLinkAndNoOldLineRunsAfterIt) {
  for (int seed = 1; seed <= 20; ++seed) {
    BothEnds ends(1000, {"seed=" + std::to_string(seed), "host.capacity=50"});
    ends.wait(200 + seed);
    ends.cable.link_down(seed * harness::cycles_per_ms);
    ends.streamer->stop();
    ASSERT_EQ(ends.finish(), State::stopped) << ends.error().message;
    EXPECT_EQ(ends.device->figures().position_steps[0], ends.board.moves_done);
    ends.board.run.clear();
    ends.rig.given = ends.rig.lines.size();
    ends.streamer->restart();
    ends.streamer->insert(StreamRig::command("G1 Z1"));
    ASSERT_EQ(ends.finish(), State::complete);
    EXPECT_THAT(ends.moves_run(), testing::ElementsAre("G1 Z1"));
  }
}

TEST(BothEnds, ARefusedLineIsNamedEvenIfTheErrorItselfIsLost) {
  BothEnds ends(20);
  ends.rig.lines[4] = "BAD";
  while (!ends.board.in_alarm) ends.wait(0.1);
  ends.cable.link_down(50 * harness::cycles_per_ms);
  EXPECT_EQ(ends.finish(), State::failed);
  EXPECT_EQ(ends.error().kind, DeviceError::Kind::refused);
  EXPECT_EQ(ends.error().line, 5U);
  EXPECT_EQ(ends.moves_run().size(), 4U);
}

TEST(BothEnds, AKillAndAResetAreToldApart) {
  for (const bool reset : {false, true}) {
    BothEnds ends(500);
    ends.wait(300);
    reset ? ends.board.reset() : ends.board.halt();
    EXPECT_EQ(ends.finish(), State::failed);
    EXPECT_EQ(ends.error().kind, reset ? DeviceError::Kind::restarted : DeviceError::Kind::halted);
    EXPECT_TRUE(ends.ran_a_start_of_the_job());
  }
}

TEST(BothEnds, ALineThatTakesLongerThanTheTimeOutIsNoError) {
  BothEnds ends(2, {"host.timeout_s=0.5", "host.window=completed"}, {.watchdog_ms = 300});
  ends.board.move_time = 2 * harness::cycles_per_second;
  EXPECT_EQ(ends.finish(), State::complete);
  EXPECT_FALSE(ends.board.host_went_silent);
}

TEST(BothEnds, ACableThatStaysOutIsATimeOutAndTheBoardHaltsByItself) {
  BothEnds ends(500, {"host.timeout_s=1"}, {.watchdog_ms = 300});
  ends.wait(300);
  ends.cable.link_down();
  EXPECT_EQ(ends.finish(), State::failed);
  EXPECT_THAT(ends.error().message, HasSubstr("no answer from the board for 1 s"));
  EXPECT_TRUE(ends.board.host_went_silent);
}

TEST(BothEnds, AStrayFeedHoldIsUndoneAndALostOneIsRepeated) {
  BothEnds ends(200, {"host.window=completed"});
  ends.wait(100);
  ends.board.send("\n!");
  ends.wait(20);
  EXPECT_TRUE(ends.board.held);
  ends.wait(200);
  EXPECT_FALSE(ends.board.held);
  ends.cable.link_down(5 * harness::cycles_per_ms);
  ends.streamer->hold(true);
  ends.wait(300);
  EXPECT_TRUE(ends.board.held);
  ends.streamer->hold(false);
  EXPECT_EQ(ends.finish(), State::complete);
  EXPECT_EQ(ends.moves_run(), ends.rig.lines);
}

TEST(BothEnds, AWideWindowStaysWithinTheReceiveBuffer) {
  BothEnds ends(300, {"host.capacity=1000"});
  ends.board.queue_moves = 1;
  ends.board.move_time = 10 * harness::cycles_per_ms;
  EXPECT_EQ(ends.finish(), State::complete);
  EXPECT_EQ(ends.device->figures().resends, 0U);
  EXPECT_THAT(ends.streamer->figures().peak, testing::AllOf(testing::Gt(40U), testing::Lt(60U)));
}

TEST(BothEnds, SettingsThatDifferFromTheScenariosAreNamed) {
  BothEnds ends(1);
  ends.board.settings.motors[0].steps_per_mm = 100;
  ends.board.settings.heaters[0].beta += 1;
  EXPECT_EQ(ends.finish(), State::complete);
  EXPECT_THAT(ends.device->figures().warnings,
              testing::ElementsAre(HasSubstr("X steps/mm is 100, the scenario has 80"),
                                   HasSubstr("the heaters are not the scenario's")));
}

TEST(BothEnds, ABoardThatWasHaltedBeforeIsNotUnlockedUnasked) {
  BothEnds ends(3);
  ends.board.halt();
  EXPECT_EQ(ends.finish(), State::failed);
  EXPECT_THAT(ends.error().message, HasSubstr("M999"));
  EXPECT_THAT(ends.board.run, testing::IsEmpty());
}

}  // namespace
}  // namespace stepbench::test
