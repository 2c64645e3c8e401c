// The numbers in the names are those of the rules in docs/protocol.md.
#include "core/link/out_queue.hpp"

#include <gmock/gmock.h>

#include <string>
#include <vector>

namespace stepbench::core::link {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

enum TestPort : std::size_t { low, left, right, buffers, high };
constexpr std::array<PortSpec, 5> test_table{
    {{3, 1, 8}, {3, 2, 8}, {3, 2, 8}, {2, 0, 0}, {2, 9, 8}}};

class OutQueueRule : public testing::Test, protected OutQueueClient {
 protected:
  void transmit(std::string_view message) override { sent.emplace_back(message); }
  void hand_back(std::size_t /*port*/, std::string_view buffer) override {
    handed_back.push_back(buffer.data());
  }
  void on_overflow(std::size_t port) override { overflows.push_back(port); }

  void succeed(int times = 1) {
    while (times-- > 0) queue.on_status(SendStatus::success);
  }
  void post_all(std::size_t port, std::initializer_list<std::string_view> messages) {
    for (const std::string_view message : messages) queue.post(port, message);
  }

  OutQueue<test_table> queue{*this};
  std::vector<std::string> sent;
  std::vector<const char*> handed_back;
  std::vector<std::size_t> overflows;
};

TEST_F(OutQueueRule, 1APacketIsCopiedAndKeepsItsOrderAcrossTheWrap) {
  std::string text;
  for (const char* word : {"one", "two", "three"}) queue.post(low, text = word);
  succeed(2);
  for (const char* word : {"four", "five"}) queue.post(low, text = word);
  text = "gone";
  succeed(3);
  EXPECT_THAT(sent, ElementsAre("one", "two", "three", "four", "five"));
  EXPECT_THAT(handed_back, IsEmpty());
}

TEST_F(OutQueueRule, 1ABufferIsNotCopiedKeepsItsOrderAndGoesBackOnceSent) {
  std::string first = "longer than any packet";
  const std::string second = "second";
  post_all(buffers, {first, second});
  first[0] = 'L';
  EXPECT_THAT(handed_back, IsEmpty());
  succeed(2);
  EXPECT_THAT(sent, ElementsAre("Longer than any packet", "second"));
  EXPECT_THAT(handed_back, ElementsAre(first.data(), second.data()));
}

TEST_F(OutQueueRule, 2EachSuccessReleasesExactlyOneMessage) {
  post_all(low, {"a", "b"});
  post_all(high, {"c"});
  for (std::size_t count = 1; count <= 3; ++count) {
    succeed();
    EXPECT_EQ(sent.size(), count);
  }
}

TEST_F(OutQueueRule, 3AFailurePausesSendingUntilTheNextSuccess) {
  succeed();
  queue.on_status(SendStatus::failure);
  post_all(low, {"a", "b"});
  queue.on_status(SendStatus::failure);
  EXPECT_THAT(sent, IsEmpty());
  succeed();
  EXPECT_THAT(sent, ElementsAre("a"));
}

TEST_F(OutQueueRule, 4TheHighestPriorityGoesFirstAndEqualsTakeTurns) {
  post_all(low, {"low"});
  post_all(left, {"l1", "l2", "l3"});
  post_all(right, {"r1", "r2"});
  succeed();
  // A higher port that cuts in must not cost `right` its turn.
  post_all(high, {"high"});
  succeed(6);
  EXPECT_THAT(sent, ElementsAre("l1", "high", "r1", "l2", "r2", "l3", "low"));
}

TEST_F(OutQueueRule, 5ItStartsWaitingAndOnceReadySendsTheNextMessageAtOnce) {
  EXPECT_FALSE(queue.ready());
  post_all(low, {"a"});
  EXPECT_THAT(sent, IsEmpty());
  succeed();
  EXPECT_FALSE(queue.ready());
  succeed(3);
  EXPECT_TRUE(queue.ready());
  post_all(low, {"b", "c"});
  EXPECT_FALSE(queue.ready());
  EXPECT_THAT(sent, ElementsAre("a", "b"));
}

TEST_F(OutQueueRule, 6AFullPortDiscardsTheNewMessageAndRaisesOneEventUntilItHasSent) {
  post_all(low, {"a", "b", "c", "lost", "lost"});
  post_all(high, {"h"});
  succeed();
  EXPECT_FALSE(queue.post(low, "lost"));
  EXPECT_THAT(overflows, ElementsAre(low));
  succeed();
  post_all(low, {"d", "lost", "lost"});
  EXPECT_THAT(overflows, ElementsAre(low, low));
  succeed(4);
  EXPECT_THAT(sent, ElementsAre("h", "a", "b", "c", "d"));
  EXPECT_EQ(queue.dropped(low), 5U);
}

TEST_F(OutQueueRule, 6ADiscardedBufferGoesBackToItsOwner) {
  const std::string third = "third";
  post_all(buffers, {"first", "second", third});
  EXPECT_THAT(handed_back, ElementsAre(third.data()));
  EXPECT_THAT(overflows, ElementsAre(buffers));
}

TEST_F(OutQueueRule, 6APacketThatIsTooLongIsDiscardedWhole) {
  EXPECT_FALSE(queue.post(low, "nine bytes"));
  succeed();
  EXPECT_THAT(sent, IsEmpty());
}

TEST_F(OutQueueRule, 7ATickGivesEachPortsHighWaterMarkSinceTheLast) {
  post_all(low, {"a", "b", "c"});
  post_all(high, {"h"});
  succeed(3);
  EXPECT_THAT(queue.tick(), ElementsAre(3, 0, 0, 0, 1));
  succeed();
  EXPECT_THAT(queue.tick(), ElementsAre(1, 0, 0, 0, 0));
  EXPECT_THAT(queue.tick(), ElementsAre(0, 0, 0, 0, 0));
}

// A table that counts how often it is looked at.
template <std::uint8_t Depth>
struct CountingTable {
  static inline std::size_t looks = 0;
  static constexpr PortSpec spec{Depth, 1, 1};
  constexpr std::size_t size() const { return 4; }
  constexpr const PortSpec& operator[](std::size_t /*port*/) const {
    if (!std::is_constant_evaluated()) ++looks;
    return spec;
  }
};

template <std::uint8_t Depth>
constexpr CountingTable<Depth> counting_table;

template <std::uint8_t Depth>
std::size_t looks_for_one_message(OutQueueClient& client) {
  OutQueue<counting_table<Depth>> queue(client);
  for (std::size_t i = 0; i < std::size_t{4} * Depth; ++i) queue.post(i % 4, "m");
  CountingTable<Depth>::looks = 0;
  queue.on_status(SendStatus::success);
  return CountingTable<Depth>::looks;
}

TEST_F(OutQueueRule, 8TheSearchGrowsWithThePortsAndNotWithTheMessages) {
  const std::size_t shallow = looks_for_one_message<1>(*this);
  EXPECT_EQ(looks_for_one_message<200>(*this), shallow);
  EXPECT_THAT(shallow, testing::AllOf(testing::Gt(0U), testing::Le(3U * 4)));
  EXPECT_EQ(sent.size(), 2U);
}

}  // namespace
}  // namespace stepbench::core::link
