#include "harness/streamer/streamer.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <algorithm>
#include <deque>
#include <map>

#include "tests/harness/streamer/stream_rig.hpp"

namespace stepbench::harness {
namespace {

using test::run_for;
using test::run_to_end;
using test::StreamRig;
using testing::ElementsAre;
using State = Streamer::State;

// Finishes its commands one after another, and takes whatever it is given.
class TimedDevice final : public Device {
 public:
  explicit TimedDevice(std::uint32_t capacity) { status_.capacity = capacity; }

  Cycles now() const override { return now_; }
  const DeviceStatus& status() const override { return status_; }
  void run_until(Cycles deadline) override {
    const bool finishes = !running_.empty() && running_.front().end <= deadline;
    now_ = finishes ? running_.front().end : deadline;
    if (finishes) finish_front();
    status_.drained = running_.empty();
    status_.aborted = aborting_;
  }
  void connect(DeviceListener& listener, bool /*clear_halt*/) override {
    listener_ = &listener;
    status_.connected = true;
    status_.error.reset();
    status_.aborted = aborting_ = false;
  }
  void send(const Command& command) override {
    running_.push_back({(running_.empty() ? now_ : running_.back().end) + command_time, command});
    got.push_back(command.line.text);
    in_flight_at_send.push_back(++status_.in_flight);
    status_.drained = false;
  }
  void flush() override { ++flushes; }
  void drain(bool /*last*/) override {}
  Cycles abort() override {
    running_.clear();
    status_.in_flight = 0;
    aborting_ = true;
    ++aborts;
    return now_;
  }
  void hold(bool /*held*/) override {}
  DeviceFigures figures() const override { return {}; }

  Cycles command_time = 10 * cycles_per_ms;
  std::vector<std::string> got;
  std::vector<std::uint32_t> in_flight_at_send;
  int flushes = 0;
  int aborts = 0;

 private:
  struct Running {
    Cycles end;
    Command command;
  };

  void finish_front() {
    const Command command = running_.front().command;
    running_.pop_front();
    if (command.line.text == "BAD") {
      status_.error = DeviceError{.message = "bad", .line = command.line.number};
      return;
    }
    --status_.in_flight;
    ++status_.completed;
    listener_->on_completed(now_, command.ticket);
  }

  DeviceListener* listener_ = nullptr;
  DeviceStatus status_;
  Cycles now_ = 0;
  std::deque<Running> running_;
  bool aborting_ = false;
};

struct Stream {
  explicit Stream(std::size_t moves, const HostSettings& host = {})
      : device(host.capacity), rig(moves), streamer(device, host, rig, rig) {}
  void wait(double ms) { run_for(streamer, device, ms); }
  State finish() { return run_to_end(streamer, device); }

  TimedDevice device;
  StreamRig rig;
  Streamer streamer;
};

TEST(Streamer, FillsItsWindowABurstATickAndThenSendsOneForEachThatFinishes) {
  Stream stream(10);
  EXPECT_EQ(stream.finish(), State::complete);
  std::vector<Cycles> ms = stream.rig.sent_at;
  for (Cycles& time : ms) time /= cycles_per_ms;
  EXPECT_THAT(ms, ElementsAre(0, 0, 0, 0, 0, 1, 1, 1, 10, 20));
  EXPECT_EQ(stream.streamer.figures().peak, 8U);
  EXPECT_EQ(stream.streamer.figures().completed, 10U);
}

TEST(Streamer, RoomMadeBetweenTicksIsUsedAtTheNext) {
  Stream stream(3, {.capacity = 1, .tick_ms = 4});
  stream.finish();
  EXPECT_THAT(stream.rig.sent_at, ElementsAre(0, 12 * cycles_per_ms, 24 * cycles_per_ms));
}

TEST(Streamer, LowWaterRefillKeepsOnlyTheMinimumDepth) {
  Stream stream(20, {.refill = Refill::low_water, .min_depth = 3});
  EXPECT_EQ(stream.finish(), State::complete);
  EXPECT_EQ(stream.streamer.figures().peak, 3U);
}

TEST(Streamer, APauseLetsWhatIsInFlightFinishAndResumeLosesAndRepeatsNothing) {
  Stream stream(30);
  stream.wait(25);
  stream.streamer.pause();
  stream.wait(500);
  const PausePoint point = stream.streamer.pause_point().value_or(PausePoint{});
  EXPECT_EQ(point.index, 10U);
  EXPECT_EQ(point.in_flight, 8U);
  EXPECT_EQ(stream.streamer.state(), State::paused);
  EXPECT_EQ(stream.rig.completed.size(), 10U);
  EXPECT_EQ(stream.device.flushes, 1);
  stream.streamer.resume();
  EXPECT_EQ(stream.finish(), State::complete);
  EXPECT_EQ(stream.device.got, stream.rig.lines);
  EXPECT_NEAR(stream.streamer.figures().stages.event_s, 0.5, 0.01);
}

TEST(Streamer, AnInsertedCommandGoesOutInAPauseAheadOfTheJob) {
  Stream stream(2, {.capacity = 1});
  stream.wait(5);
  stream.streamer.pause();
  stream.streamer.insert(StreamRig::command("M5"));
  stream.wait(100);
  EXPECT_THAT(stream.device.got, ElementsAre("G1 X1", "M5"));
}

TEST(Streamer, AStopAbortsOnceAndSendsNoMore) {
  Stream stream(30);
  stream.wait(25);
  stream.streamer.stop();
  stream.streamer.stop();
  EXPECT_EQ(stream.finish(), State::stopped);
  stream.wait(100);
  EXPECT_EQ(stream.device.aborts, 1);
  EXPECT_EQ(stream.device.got.size(), 10U);
  EXPECT_EQ(stream.streamer.figures().completed, 2U);
}

TEST(Streamer, AnErrorReplyAbortsAllAndNamesItsLine) {
  Stream stream(30);
  stream.rig.lines[2] = "BAD";
  EXPECT_EQ(stream.finish(), State::failed);
  EXPECT_EQ(stream.streamer.error().value_or(DeviceError{}).line, 3U);
  EXPECT_EQ(stream.device.aborts, 1);
  EXPECT_THAT(stream.rig.completed, ElementsAre(1, 2));
}

TEST(Streamer, AStreamingProducerThatRunsDryIsAwaitedAndASealedOneIsNot) {
  Stream stream(3);
  stream.rig.sealed = false;
  stream.wait(200);
  EXPECT_EQ(stream.streamer.state(), State::awaiting);
  EXPECT_EQ(stream.rig.completed.size(), 3U);
  EXPECT_EQ(stream.device.flushes, 1);
  stream.rig.lines.emplace_back("G1 Y1");
  stream.rig.sealed = true;
  EXPECT_EQ(stream.finish(), State::complete);
  EXPECT_EQ(stream.device.got, stream.rig.lines);
}

TEST(Streamer, ASlowProducerGivesItsLinesAtItsRate) {
  Stream stream(11, {.feed_lines_per_s = 20});
  stream.finish();
  EXPECT_EQ(stream.rig.sent_at.back(), 500 * cycles_per_ms);
  EXPECT_GT(stream.streamer.figures().stages.producer_s, 0.45);
}

TEST(Streamer, ALineThatHomesTravelsAlone) {
  Stream stream(6);
  stream.rig.lines[3] = "G28";
  EXPECT_EQ(stream.finish(), State::complete);
  EXPECT_THAT(stream.device.in_flight_at_send, ElementsAre(1, 2, 3, 1, 1, 2));
}

TEST(Streamer, AnEmptyJobIsComplete) {
  Stream stream(0);
  EXPECT_EQ(stream.finish(), State::complete);
}

std::uint32_t any_of(std::uint32_t lowest, std::uint32_t highest) {
  return *rc::gen::resize(100, rc::gen::inRange(lowest, highest + 1));
}

void act_at_random(Stream& stream) {
  switch (any_of(0, 11)) {
    case 0:
    case 1: return stream.streamer.pause();
    case 2:
    case 3: return stream.streamer.resume();
    case 4: return stream.streamer.stop();
    case 5: return stream.streamer.insert(StreamRig::command("M5"));
    case 6:
    case 7:
      if (!stream.streamer.busy()) stream.streamer.restart();
      return;
    default: stream.device.command_time = any_of(1, 5000) * cycles_per_us;
  }
}

TEST(Streamer, NeverPassesItsCapacityOrItsBurstWhateverHappens) {
  EXPECT_TRUE(rc::check([] {
    const HostSettings host{.capacity = any_of(1, 20),
                            .burst = any_of(1, 10),
                            .tick_ms = any_of(1, 40) / 8.0,
                            .refill = any_of(0, 1) == 0 ? Refill::capacity : Refill::low_water,
                            .min_depth = any_of(1, 25),
                            .feed_lines_per_s = any_of(0, 2) * 400.0};
    Stream stream(any_of(0, 150), host);
    for (std::string& line : stream.rig.lines) {
      const std::uint32_t dice = any_of(0, 99);
      if (dice < 3) line = dice == 0 ? "BAD" : "G28";
    }
    std::uint64_t completed = 0;
    for (int round = 0; round < 30; ++round) {
      stream.wait(any_of(0, 200) / 10.0);
      act_at_random(stream);
      RC_ASSERT(std::exchange(completed, stream.streamer.figures().completed) <=
                stream.streamer.figures().completed);
    }
    stream.streamer.resume();
    stream.finish();
    RC_ASSERT(!stream.streamer.busy());

    for (const std::uint32_t count : stream.device.in_flight_at_send) {
      RC_ASSERT(count <= host.capacity);
    }
    std::map<Cycles, std::uint32_t> sent_in_tick;
    for (const Cycles time : stream.rig.sent_at) {
      RC_ASSERT(++sent_in_tick[time / from_seconds(host.tick_ms / 1000)] <= host.burst);
    }
    std::vector<std::string> job = stream.device.got;
    std::erase(job, "M5");
    RC_ASSERT(stream.device.aborts > 0 || job == stream.rig.lines);
  }));
}

}  // namespace
}  // namespace stepbench::harness
