#include "core/queue/conveyor.hpp"

#include <gmock/gmock.h>

#include <functional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "core/lpc1769/seam.hpp"

namespace stepbench::test {
namespace {

bool interrupts_masked = false;
// Runs wherever the core touches the seam with interrupts on.
std::function<void()> step_interrupt;

void take_interrupt() {
  if (interrupts_masked || !step_interrupt) return;
  interrupts_masked = true;
  step_interrupt();
  interrupts_masked = false;
}

}  // namespace
}  // namespace stepbench::test

namespace stepbench::core::seam {

std::uint32_t read(std::uint32_t /*address*/) { return 0; }
void write(std::uint32_t /*address*/, std::uint32_t /*value*/) { test::take_interrupt(); }
void wait_for_interrupt() {}
void polling_for(std::uint32_t /*cycles*/) {}

bool mask_interrupts(bool masked) {
  test::take_interrupt();
  const bool before = std::exchange(test::interrupts_masked, masked);
  test::take_interrupt();
  return before;
}

}  // namespace stepbench::core::seam

namespace stepbench::test {
namespace {

using core::probe::Role;
using core::queue::Packet;
using core::queue::Record;
using testing::ElementsAre;

constexpr std::uint8_t leader = 7;
constexpr std::uint8_t follower = 5;

// Owns both IDs, and writes down what it is asked to do. A record's first byte is its name.
class Belt : public testing::Test, core::queue::Owner, core::queue::Conveyor::Listener {
 protected:
  Belt() {
    conveyor.add_owner(leader, *this);
    conveyor.add_owner(follower, *this);
  }
  ~Belt() override { step_interrupt = nullptr; }

  bool push_point(std::uint8_t name) { return conveyor.push(Packet(follower) << name); }

  bool push_group(std::uint8_t name, std::uint8_t followers, std::size_t length = 2) {
    if (!conveyor.has_room(2 + length + 3 * followers)) return false;
    std::vector<std::uint8_t> data{name, followers};
    data.resize(length);
    conveyor.stage(leader, data, Role::lead);
    for (std::uint8_t i = 0; i < followers; ++i) {
      conveyor.stage(follower, (Packet(follower) << name).data(), Role::attached);
    }
    conveyor.commit();
    return true;
  }

  void finish_lead() {
    if (std::exchange(leading, false)) conveyor.lead_finished();
  }

  std::vector<std::uint8_t> memory = std::vector<std::uint8_t>(97);
  core::queue::ActionQueue queue{memory};
  core::queue::Conveyor conveyor{queue, *this};
  std::vector<std::string> log;
  bool leading = false;

 private:
  Start start(const Record& record) override {
    note(record.owner == leader ? "lead " : "point ", record);
    if (record.owner != leader) return {};
    return {.lead = true, .followers = record.get<std::uint8_t>(1)};
  }
  void attach(const Record& record) override { note("with ", record); }
  void launch() override { leading = true; }
  void on_records_finished() override {}
  void note(const char* what, const Record& record) {
    log.push_back(what + std::to_string(record.get<std::uint8_t>()));
  }
};

TEST_F(Belt, APointFollowFiresAtOnceOnAnEmptyQueue) {
  push_point(1);
  EXPECT_THAT(log, ElementsAre("point 1"));
  EXPECT_TRUE(conveyor.idle());
}

TEST_F(Belt, APointFollowWaitsForTheLeadAheadAndDoesNotHoldUpTheNext) {
  push_group(1, 1);
  push_point(2);
  push_group(3, 0);
  EXPECT_THAT(log, ElementsAre("lead 1", "with 1"));
  finish_lead();
  EXPECT_THAT(log, ElementsAre("lead 1", "with 1", "point 2", "lead 3"));
}

TEST_F(Belt, AHaltDropsAllThatWaitsAndThenTakesNewRecords) {
  push_group(1, 0);
  push_point(2);
  conveyor.halt();
  finish_lead();
  conveyor.clear();
  push_point(3);
  EXPECT_THAT(log, ElementsAre("lead 1", "point 3"));
  EXPECT_EQ(conveyor.finished(), conveyor.queued());
}

TEST_F(Belt, OnlyALeadThatComesTooLateIsAnUnderrun) {
  push_group(1, 0);
  finish_lead();
  push_group(2, 0);
  EXPECT_EQ(conveyor.figures().underruns, 1U);
  finish_lead();
  ASSERT_TRUE(conveyor.drain());
  push_group(3, 0);
  EXPECT_EQ(conveyor.figures().underruns, 1U);
}

TEST_F(Belt, AnInterruptBetweenAnyTwoStepsOfTheProducerNeverSeesHalfAGroup) {
  std::mt19937 random(1);
  unsigned one_in = 1;
  step_interrupt = [&] {
    if (random() % one_in == 0) finish_lead();
  };
  std::vector<std::string> expected;
  for (unsigned count = 0; count < 20'000; ++count) {
    if (count % 100 == 0) one_in = 1 + random() % 30;
    const auto name = static_cast<std::uint8_t>(count);
    const auto followers = static_cast<std::uint8_t>(random() % 4);
    if (random() % 3 == 0) {
      while (!push_point(name)) take_interrupt();
      expected.push_back("point " + std::to_string(name));
    } else {
      while (!push_group(name, followers, 2 + random() % 40)) take_interrupt();
      expected.push_back("lead " + std::to_string(name));
      expected.insert(expected.end(), followers, "with " + std::to_string(name));
    }
  }
  while (!conveyor.idle()) take_interrupt();
  EXPECT_TRUE(log == expected);
  EXPECT_EQ(conveyor.figures().peak_bytes, memory.size());
}

}  // namespace
}  // namespace stepbench::test
