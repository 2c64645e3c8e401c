#include "harness/base/error.hpp"
#include "tests/sim/board/small_firmware.hpp"

namespace stepbench::test {
namespace {

class Board : public SmallFirmware {
 protected:
  void echo() {
    setup = [] {
      reg::start_uart(seam::write);
      seam::write(reg::ier, 1);
      seam::write(reg::iser, 1 << 5);
    };
    handlers[21] = [] { seam::write(reg::thr, seam::read(reg::rbr)); };
  }
  void blink() {
    loop = [] {
      for (const bool level : {true, false}) {
        drive(1, 18, level);
        seam::polling_for(777);
      }
    };
  }
  std::string text() const {
    std::string bytes;
    for (const harness::TimedByte& byte : received) bytes += byte.value;
    return bytes;
  }
};

TEST_F(Board, BytesTakeTheirTimeOnTheLineOneBehindAnother) {
  echo();
  run_for(ms);
  board->send(std::string(1000, 'x'));
  EXPECT_EQ(board->send(std::string(152, 'y')), ms + 100 * ms);
  run_for(second);
  EXPECT_EQ(received.size(), 1152);
}

TEST_F(Board, ItStopsAtTheLineFeedOfAReply) {
  echo();
  run_for(ms);
  board->send("ok\nmore");
  board->run_until(second, received);
  EXPECT_EQ(text(), "ok\n");
  EXPECT_EQ(board->now(), received.back().time);
  board->run_until(second, received);
  EXPECT_EQ(text(), "ok\nmore");
  EXPECT_EQ(board->now(), second);
}

TEST_F(Board, HowOftenTheHarnessLooksChangesNoEdge) {
  blink();
  run_for(5 * ms);
  const std::vector<Cycles> in_one_go = told.times_of(1, 18, true);
  board.reset();
  told = {};
  for (int i = 0; i < 5000; ++i) run_for(us);
  EXPECT_GT(in_one_go.size(), 300);
  EXPECT_EQ(told.times_of(1, 18, true), in_one_go);
}

TEST_F(Board, AResetStartsTheFirmwareAgain) {
  setup = [] { drive(2, 6, true); };
  run_for(ms);
  board->reset();
  run_for(ms);
  EXPECT_EQ(starts, 2);
  EXPECT_THAT(told.times_of(2, 6, false), ElementsAre(ms));
  EXPECT_THAT(told.violations, IsEmpty());
}

TEST_F(Board, AFirmwareThatResetsItselfAtOnceLetsTimePass) {
  setup = [] { seam::write(reg::aircr, 0x05FA'0004); };
  run_for(10 * ms);
  EXPECT_NEAR(starts, 99, 2);
}

TEST_F(Board, WhatAListenerThrowsComesOutOfRunUntil) {
  struct FullDisk : harness::TargetListener {
    void on_edges(std::span<const harness::PortEdge> /*edges*/) override {
      throw harness::RunError("disk full");
    }
  } listener;
  blink();
  power_on();
  board->listen(listener);
  EXPECT_THROW(run_for(100 * ms), harness::RunError);
}

TEST_F(Board, APinThatTheChipLacksIsRefused) {
  power_on();
  EXPECT_THROW(board->set_pin(5, 0, true), harness::RunError);
}

}  // namespace
}  // namespace stepbench::test
