#include "core/queue/action_queue.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <random>
#include <vector>

namespace stepbench::test {
namespace {

using core::queue::ActionQueue;
using Bytes = std::vector<std::uint8_t>;

// Owner, length and data, as they stand in the ring.
Bytes bytes_of(const core::queue::Record& record) {
  Bytes bytes{record.owner, record.length};
  for (std::size_t at = 0; at < record.length; ++at) bytes.push_back(record.get<std::uint8_t>(at));
  return bytes;
}

TEST(ActionQueue, HoldsExactlyItsCapacity) {
  Bytes memory(64);
  ActionQueue queue(memory);
  queue.stage(7, Bytes(62, 0xAB));
  EXPECT_TRUE(queue.empty());
  queue.commit();
  EXPECT_EQ(queue.used(), 64U);
  EXPECT_EQ(queue.room(), 0U);
  queue.release(64);
  EXPECT_EQ(queue.room(), 64U);
}

TEST(ActionQueue, ReadsAndChangesAValueThatWraps) {
  Bytes memory(16);
  ActionQueue queue(memory);
  queue.stage(1, Bytes(10));
  queue.commit();
  queue.release(12);
  const core::queue::Offset at = queue.stage(2, Bytes{1, 2, 3, 4});
  queue.commit();
  EXPECT_EQ(queue.load<std::uint32_t>(at), 0x0403'0201U);
  queue.store(at, std::uint32_t{0x0807'0605});
  EXPECT_EQ(bytes_of(queue.front()), (Bytes{2, 4, 5, 6, 7, 8}));
}

TEST(ActionQueue, BehavesLikeAListOfRecordsWhateverTheSizesAndTheOrderOfSteps) {
  std::size_t times_full = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const auto below = [&](std::size_t limit) {
      return static_cast<std::size_t>(random() % limit);
    };
    Bytes memory(3 + below(400));
    ActionQueue queue(memory);
    std::deque<Bytes> visible;
    std::deque<Bytes> staged;
    std::size_t visible_bytes = 0;
    std::size_t staged_bytes = 0;

    for (int step = 0; step < 500; ++step) {
      const std::size_t choice = below(6);
      if (choice < 3) {
        Bytes record(2 + below(below(4) == 0 ? 256 : 12));
        for (std::uint8_t& byte : record) byte = random();
        record[1] = record.size() - 2;
        if (record.size() > queue.room()) {
          ++times_full;
          continue;
        }
        queue.stage(record[0], std::span(record).subspan(2));
        staged_bytes += record.size();
        staged.push_back(record);
      } else if (choice == 3) {
        queue.commit();
        visible.insert(visible.end(), staged.begin(), staged.end());
        staged.clear();
        visible_bytes += std::exchange(staged_bytes, 0);
      } else if (!visible.empty()) {
        ASSERT_EQ(bytes_of(queue.front()), visible.front());
        if (visible.size() > 1) {
          ASSERT_EQ(bytes_of(queue.after(queue.front())), visible[1]);
        }
        queue.release(visible.front().size());
        visible_bytes -= visible.front().size();
        visible.pop_front();
      }
      ASSERT_EQ(queue.used(), visible_bytes);
      ASSERT_EQ(queue.room(), memory.size() - visible_bytes - staged_bytes);
    }
  }
  EXPECT_GT(times_full, 1000U);
}

}  // namespace
}  // namespace stepbench::test
