#include "tests/sim/lpc1769/bare_chip.hpp"

namespace stepbench::test {
namespace {

using SystemControl = BareChip;

TEST_F(SystemControl, ThePllChangesOnlyWhenFedAndThenLocks) {
  chip.reset(now);
  EXPECT_EQ(chip.cpu_clock().hz(), 4e6);
  write(reg::clksrcsel, 1);
  write(reg::cclkcfg, 2);
  write(reg::pll0cfg, 0x10018);
  write(reg::pll0con, 3);
  write(reg::pll0feed, 0x55);
  EXPECT_EQ(read(reg::pll0stat), 0);
  write(reg::pll0feed, 0xAA);
  write(reg::pll0feed, 0x55);
  EXPECT_EQ(read(reg::pll0stat), 0x0301'0018);
  wait(ms);
  EXPECT_EQ(read(reg::pll0stat), 0x0701'0018);
  EXPECT_EQ(chip.cpu_clock().hz(), 100e6);
}

TEST_F(SystemControl, TheFourCodesOfPclkselDivideBy4And1And2And8) {
  write(reg::timer1 + reg::tcr, 1);
  for (const auto& [code, divisor] : {std::pair{0U, 4U}, {1U, 1U}, {2U, 2U}, {3U, 8U}}) {
    write(reg::pclksel0, code << 4);
    write(reg::timer1 + reg::tc, 0);
    wait(800);
    EXPECT_EQ(read(reg::timer1 + reg::tc), 800 / divisor);
  }
}

TEST_F(SystemControl, FlashcfgGivesTheClocksOfAnAccess) {
  EXPECT_EQ(chip.flash_clocks(), 4);
  write(reg::flashcfg, 0x403A);
  EXPECT_EQ(chip.flash_clocks(), 5);
}

using Bus = BareChip;

TEST_F(Bus, ARegisterThatIsNotModelledIsReportedOnce) {
  for (int i = 0; i < 3; ++i) {
    EXPECT_EQ(read(0x4004'4000), 0);
    write(reg::timer0 + 0x2C, 1);
  }
  EXPECT_THAT(told().warnings, ElementsAre(HasSubstr("0x40044000"), HasSubstr("TIMER0 at +0x2C")));
}

TEST_F(Bus, ATimeSurvivesItsWayThroughATransaction) {
  for (const Cycles start : {Cycles{0}, second, 100 * 24 * 3600 * second}) {
    for (Cycles time = start; time < start + 10; ++time) {
      EXPECT_EQ(sim::from_kernel_time(sim::to_kernel_time(time)), time);
    }
  }
}

using Nvic = BareChip;

TEST_F(Nvic, OnlyAHigherPriorityPreEmpts) {
  write(reg::ipr, 0x10'08'10'00);  // TIMER0 and TIMER2 at 2, TIMER1 at 1
  write(reg::iser, 0b1110);
  write(reg::ispr, 0b1010);
  ASSERT_EQ(chip.nvic().preempting(), 17);
  chip.enter_exception(17, 0, 12);
  EXPECT_EQ(chip.nvic().preempting(), 0);
  write(reg::ispr, 0b0100);
  EXPECT_EQ(chip.nvic().preempting(), 18);
  EXPECT_EQ(chip.nvic().preempting(1 << 3), 0);
  write(reg::icpr, 0b0100);
  chip.leave_exception(100);
  EXPECT_EQ(chip.nvic().preempting(), 19);
}

TEST_F(Nvic, ASubpriorityOrdersButDoesNotPreEmpt) {
  write(reg::aircr, 0x05FA'0400);
  write(reg::ipr, 0x00'08'10'00);
  write(reg::iser, 0b0110);
  write(reg::ispr, 0b0110);
  EXPECT_EQ(chip.nvic().preempting(), 18);
  chip.enter_exception(17, 0, 12);
  EXPECT_EQ(chip.nvic().preempting(), 0);
}

TEST_F(Nvic, APriorityHasFiveBits) {
  chip.write(reg::ipr + 5, 0xFF, now, 1);
  EXPECT_EQ(read(reg::ipr + 4), 0xF800);
}

TEST_F(Nvic, ADisabledInterruptStaysPending) {
  write(reg::ispr, 2);
  EXPECT_EQ(chip.nvic().preempting(), 0);
  write(reg::iser, 2);
  EXPECT_EQ(chip.nvic().preempting(), 17);
  write(reg::icer, 2);
  EXPECT_EQ(read(reg::ispr), 2);
}

TEST_F(Nvic, AHandlersCyclesLeaveOutWhatPreEmptedIt) {
  chip.nvic().set_pending(21, 90);
  chip.enter_exception(21, 100, 112);
  chip.nvic().set_pending(17, 150);
  chip.enter_exception(17, 150, 162);
  chip.leave_exception(250);
  chip.leave_exception(400);
  const auto profiles = chip.interrupt_profiles(1000);
  ASSERT_EQ(profiles.size(), 2);
  EXPECT_EQ(profiles[0].cycles.max, 100);
  EXPECT_EQ(profiles[1].name, "UART0");
  EXPECT_EQ(profiles[1].cycles.mean, 200);
  EXPECT_EQ(profiles[1].latency_cycles.value_or(harness::CycleSpread{}).max, 22);
  EXPECT_DOUBLE_EQ(profiles[1].load, 0.2);
}

TEST(CycleTally, GivesTheSpreadAndTheMomentOfTheWorst) {
  sim::CycleTally tally;
  for (Cycles cycles = 1; cycles <= 199; ++cycles) tally.add(cycles, cycles);
  tally.add(1'000'100, 777);
  const harness::CycleSpread spread = tally.spread();
  EXPECT_EQ(spread.min, 1);
  EXPECT_EQ(spread.mean, (199 * 100 + 1'000'100) / 200);
  EXPECT_EQ(spread.p99, 198);
  EXPECT_EQ(spread.max, 1'000'100);
  EXPECT_EQ(tally.worst_at(), 777);
  std::uint64_t binned = 0;
  for (const harness::HistogramBin& bin : spread.histogram) binned += bin.count;
  EXPECT_EQ(binned, 200);
}

using SysTick = BareChip;

TEST_F(SysTick, ItsPeriodIsTheReloadPlusOne) {
  write(reg::syst_rvr, 999);
  write(reg::syst_csr, 7);
  EXPECT_EQ(await(15), 1000);
  dismiss(15);
  wait(100);
  EXPECT_EQ(read(reg::syst_cvr), 900);
  EXPECT_EQ(await(15), 2000);
  EXPECT_EQ(read(reg::syst_csr) >> 16, 1);
  EXPECT_EQ(read(reg::syst_csr) >> 16, 0);
}

TEST_F(SysTick, AReloadThatIsClearedAtOnceGivesOneShot) {
  write(reg::syst_csr, 7);
  write(reg::syst_rvr, 500);
  write(reg::syst_cvr, 0);
  wait(1);
  write(reg::syst_rvr, 0);
  EXPECT_EQ(await(15), 501);
  dismiss(15);
  EXPECT_EQ(await(15), harness::never);
}

using TraceUnits = BareChip;

TEST_F(TraceUnits, TheCycleCounterNeedsBothItsEnables) {
  write(reg::dwt_ctrl, 1);
  wait(100);
  write(reg::demcr, 1 << 24);
  wait(250);
  EXPECT_EQ(read(reg::cyccnt), 250);
}

TEST_F(TraceUnits, AWordToAStimulusPortIsAProbe) {
  wait(7);
  write(reg::itm + 4, 37);
  ASSERT_EQ(told().probes.size(), 1);
  EXPECT_EQ(told().probes[0].channel, core::probe::Channel::line_taken);
  EXPECT_EQ(told().probes[0].value, 37);
  EXPECT_EQ(told().probes[0].time, 7);
}

class Watchdog : public BareChip {
 protected:
  void feed() {
    write(reg::wdfeed, 0xAA);
    write(reg::wdfeed, 0x55);
  }
};

TEST_F(Watchdog, ItResetsTheChipATimeOutAfterTheLastWholeFeed) {
  write(reg::wdtc, 10'000);
  write(reg::wdmod, 3);
  feed();
  wait(9 * ms);
  feed();
  write(reg::wdmod, 0);
  wait(9 * ms);
  write(reg::wdfeed, 0x55);
  wait(ms - 1);
  EXPECT_FALSE(chip.reset_requested());
  wait(1);
  ASSERT_TRUE(chip.watchdog_expired());
  chip.reset(now);
  EXPECT_EQ(read(reg::wdmod), 4);
  EXPECT_EQ(read(reg::rsid) & 4, 4);
}

TEST_F(Watchdog, WithoutItsResetBitItOnlyInterrupts) {
  write(reg::wdtc, 1000);
  write(reg::wdmod, 1);
  feed();
  EXPECT_EQ(await(16), ms);
  EXPECT_FALSE(chip.reset_requested());
}

}  // namespace
}  // namespace stepbench::test
