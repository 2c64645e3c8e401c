#include <random>

#include "tests/sim/lpc1769/bare_chip.hpp"

namespace stepbench::test {
namespace {

constexpr unsigned timer0_exception = 17;

class Timer : public BareChip {
 protected:
  void set(std::uint32_t offset, std::uint32_t value) { write(reg::timer0 + offset, value); }
  std::uint32_t get(std::uint32_t offset) { return read(reg::timer0 + offset); }

  Cycles serve() {
    const Cycles time = await(timer0_exception);
    set(reg::ir, 0xF);
    dismiss(timer0_exception);
    return time;
  }
  void run_free() {
    write(reg::iser, 1 << 1);
    set(reg::mr0, 0x7000'0000);
    set(reg::mcr, 1);
    set(reg::tcr, 1);
  }
};

TEST_F(Timer, APeriodIsTheMatchPlusOneTimesThePrescalerPlusOne) {
  for (const auto& [match, prescale] : {std::pair{300U, 0U}, {9U, 119U}, {1U, 1U}, {77U, 6U}}) {
    set(reg::tcr, 2);
    set(reg::pr, prescale);
    set(reg::mr0, match);
    set(reg::mcr, 3);
    set(reg::tcr, 1);
    const Cycles first = serve();
    for (int i = 0; i < 999; ++i) serve();
    EXPECT_EQ(serve() - first, 1000 * (match + 1) * (prescale + 1));
  }
}

TEST_F(Timer, AMatchOf300AtAQuarterOfTheClockComesEvery1204Cycles) {
  write(reg::pclksel0, 0);
  set(reg::mr0, 300);
  set(reg::mcr, 3);
  set(reg::tcr, 1);
  const Cycles first = serve();
  EXPECT_EQ(serve() - first, 1204);
}

TEST_F(Timer, PeriodsDoNotDriftOnAClockOf100Megahertz) {
  write(reg::pll0cfg, 0x10018);
  write(reg::pll0feed, 0xAA);
  write(reg::pll0feed, 0x55);
  set(reg::mr0, 6);
  set(reg::mcr, 3);
  set(reg::tcr, 1);
  const Cycles first = serve();
  for (int i = 0; i < 4999; ++i) serve();
  EXPECT_EQ(serve() - first, 5000 * 7 * 6 / 5);
}

TEST_F(Timer, TheInterruptComesOneClockAfterTheCountReachesTheMatch) {
  run_free();
  set(reg::mr0, 500);
  EXPECT_EQ(await(timer0_exception), 501);
}

TEST_F(Timer, AStopClearsTheRunBitAndKeepsTheCount) {
  set(reg::mr0, 40);
  set(reg::mcr, 5);
  set(reg::tcr, 1);
  serve();
  wait(1000);
  EXPECT_EQ(get(reg::tcr), 0);
  EXPECT_EQ(get(reg::tc), 40);
  EXPECT_EQ(await(timer0_exception), harness::never);
}

TEST_F(Timer, EachOfFourMatchesHasItsOwnFlag) {
  for (unsigned match = 0; match < 4; ++match) set(reg::mr0 + 4 * match, 400 - 100 * match);
  set(reg::mcr, 01111);
  set(reg::tcr, 1);
  wait(250);
  EXPECT_EQ(get(reg::ir), 0b1100);
  set(reg::ir, 0b1000);
  wait(200);
  EXPECT_EQ(get(reg::ir), 0b0111);
}

TEST_F(Timer, Timers2And3CountOnlyWhilePowered) {
  for (const auto& [base, bit] : {std::pair{reg::timer2, 22}, {reg::timer3, 23}}) {
    write(base + reg::tcr, 1);
    wait(100);
    EXPECT_EQ(read(base + reg::tc), 0);
    write(reg::pconp, read(reg::pconp) | 1 << bit);
    wait(100);
    EXPECT_EQ(read(base + reg::tc), 100);
  }
}

TEST_F(Timer, AMatchBeyondTheWrapOfTheCounterIsMet) {
  run_free();
  set(reg::tc, 0xFFFF'FF00);
  set(reg::mr0, 0x10);
  EXPECT_EQ(await(timer0_exception), 0x111);
  EXPECT_THAT(told().violations, IsEmpty());
}

TEST_F(Timer, AMatchSetBehindTheCounterIsMissedUntilItWraps) {
  run_free();
  wait(1000);
  set(reg::mr0, 1000 - 120);
  EXPECT_EQ(await(timer0_exception), (Cycles{1} << 32) + 881);
  ASSERT_THAT(told().rules(), ElementsAre("missed_match"));
  EXPECT_THAT(told().violations[0].what, HasSubstr("TIMER0 MR0 was set 1.00 us behind"));
}

TEST_F(Timer, ALateMatchThatIsSetAgainOrPendedByHandIsNotMissed) {
  run_free();
  wait(1000);
  set(reg::mr0, 900);
  wait(20);
  set(reg::mr0, 1100);
  EXPECT_EQ(serve(), 1101);
  set(reg::mr0, 900);
  write(reg::ispr, 1 << 1);
  wait(5 * ms);
  EXPECT_THAT(told().violations, IsEmpty());
}

TEST_F(Timer, AMatchThatComesBeforeTheLastWasServedIsAnOverrun) {
  write(reg::iser, 1 << 1);
  set(reg::mr0, 99);
  set(reg::mcr, 3);
  set(reg::tcr, 1);
  wait(199);
  EXPECT_THAT(told().violations, IsEmpty());
  wait(1);
  EXPECT_THAT(told().rules(), ElementsAre("interrupt_overrun"));
}

// The manual's timer, clocked on every cycle.
struct ClockedTimer {
  std::uint32_t flags = 0, control = 0, count = 0, prescale = 0, prescaled = 0, actions = 0;
  std::array<std::uint32_t, 4> matches{};
  bool reset_follows = false;

  void clock() {
    if (control != 1) return;
    for (unsigned i = 0; i < 4; ++i) {
      if (prescaled != 0 || count != matches[i]) continue;
      flags |= (actions >> 3 * i & 1) << i;
      reset_follows |= (actions >> 3 * i & 2) != 0;
    }
    if (prescaled++ < prescale) return;
    prescaled = 0;
    count = std::exchange(reset_follows, false) ? 0 : count + 1;
  }
};

TEST_F(Timer, RandomUseGivesWhatATimerClockedOnEveryCycleGives) {
  std::mt19937 random(1769);
  for (int round = 0; round < 200; ++round) {
    ClockedTimer model{.control = 1, .prescale = round % 2 == 0 ? 0U : round % 5U};
    model.actions = random() & (round % 4 == 0 ? 01111 : 03333);
    set(reg::tcr, 2);
    set(reg::ir, 0xF);
    set(reg::pr, model.prescale);
    set(reg::mcr, model.actions);
    for (unsigned i = 0; i < 4; ++i) set(reg::mr0 + 4 * i, model.matches[i] = random() % 60);
    set(reg::tcr, 1);
    for (int access = 0; access < 50; ++access) {
      const Cycles pause = random() % 25;
      for (Cycles i = 0; i < pause; ++i) model.clock();
      wait(pause);
      ASSERT_EQ(get(reg::tc), model.count) << "round " << round << ", access " << access;
      ASSERT_EQ(get(reg::ir), model.flags) << "round " << round << ", access " << access;
      const unsigned i = random() % 4;
      switch (random() % 8) {
        case 0: set(reg::tcr, model.control ^= 1); break;
        case 1:
        case 2: set(reg::ir, std::exchange(model.flags, 0)); break;
        default: set(reg::mr0 + 4 * i, model.matches[i] = model.count + random() % 30 - 3);
      }
    }
  }
}

}  // namespace
}  // namespace stepbench::test
