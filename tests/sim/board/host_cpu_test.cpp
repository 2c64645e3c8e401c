#include "harness/base/error.hpp"
#include "tests/sim/board/small_firmware.hpp"

namespace stepbench::test {
namespace {

class HostCpu : public SmallFirmware {
 protected:
  static void tick(reg::Address timer, std::uint32_t period) {
    seam::write(timer + reg::mr0, period - 1);
    seam::write(timer + reg::mcr, 3);
    seam::write(timer + reg::tcr, 1);
    seam::write(reg::iser, timer == reg::timer0 ? 2 : 4);
  }
  template <reg::Address timer>
  static void acknowledge() {
    seam::write(timer + reg::ir, 1);
  }
  static void start_watchdog() {
    seam::write(reg::wdtc, 10'000);
    seam::write(reg::wdmod, 3);
    seam::write(reg::wdfeed, 0xAA);
    seam::write(reg::wdfeed, 0x55);
  }
  void tick_with_cost(std::uint32_t period, std::uint32_t cycles) {
    costs["TIMER0"] = cycles;
    handlers[17] = acknowledge<reg::timer0>;
    setup = [period] { tick(reg::timer0, period); };
  }
};

TEST_F(HostCpu, AnInterruptTakesItsAssumedCostAndTwelveCyclesToEnter) {
  tick_with_cost(1200, 300);
  run_for(100 * ms);
  const harness::InterruptProfile timer = profile_of("TIMER0");
  EXPECT_NEAR(timer.count, 10'000, 20);
  EXPECT_EQ(timer.cycles.min, 300);
  EXPECT_EQ(timer.cycles.max, 300);
  EXPECT_EQ(timer.latency_cycles.value_or(harness::CycleSpread{}).max, 12);
  EXPECT_NEAR(timer.load, 0.25, 0.001);
  EXPECT_EQ(board->profile().timing, harness::Timing::assumed);
  EXPECT_THAT(told.violations, IsEmpty());
}

TEST_F(HostCpu, TimeThatAHandlerSpendsPollingCountsTowardItsCost) {
  tick_with_cost(1200, 300);
  handlers[17] = [] {
    static bool long_one = false;
    acknowledge<reg::timer0>();
    seam::polling_for((long_one = !long_one) ? 500 : 100);
  };
  run_for(ms);
  EXPECT_EQ(profile_of("TIMER0").cycles.min, 300);
  EXPECT_NEAR(profile_of("TIMER0").cycles.max, 525, 15);
}

TEST_F(HostCpu, AHigherPriorityPreEmptsAndALowerOneWaits) {
  told.keeps_spans = true;
  costs = {{"TIMER0", 100}, {"TIMER1", 5000}};
  handlers = {{17, acknowledge<reg::timer0>}, {18, acknowledge<reg::timer1>}};
  setup = [] {
    seam::write(reg::ipr, 0x00'10'08'00);
    tick(reg::timer0, 1000);
    tick(reg::timer1, 10'007);
  };
  run_for(100 * ms);
  EXPECT_EQ(profile_of("TIMER1").cycles.max, 5000);
  EXPECT_LE(profile_of("TIMER0").latency_cycles.value_or(harness::CycleSpread{}).max, 24);
  EXPECT_GT(profile_of("TIMER1").latency_cycles.value_or(harness::CycleSpread{}).max, 90);
  for (const harness::InterruptSpan& span : told.spans) {
    if (span.exception != 18) continue;
    ASSERT_EQ(span.depth, 0);
    ASSERT_GE(span.length, 5500);
  }
}

TEST_F(HostCpu, AMaskedInterruptWakesTheCpuAndRunsWhenUnmasked) {
  tick_with_cost(12'000, 100);
  loop = [] {
    const seam::CriticalSection masked;
    seam::wait_for_interrupt();
    seam::polling_for(700);
  };
  run_for(10 * ms);
  EXPECT_EQ(profile_of("TIMER0").latency_cycles.value_or(harness::CycleSpread{}).min, 712);
}

TEST_F(HostCpu, AHandlerThatIsLongerThanItsPeriodIsAnOverrun) {
  tick_with_cost(200, 201);
  run_for(10 * ms);
  EXPECT_THAT(told.rules(), ElementsAre("interrupt_overrun"));
}

TEST_F(HostCpu, AHandlerThatJustFitsItsPeriodIsNot) {
  tick_with_cost(200, 199);
  run_for(10 * ms);
  EXPECT_THAT(told.rules(), IsEmpty());
}

TEST_F(HostCpu, BlockedInterruptsMakeACarelessFirmwareMissItsMatch) {
  setup = [] {
    seam::write(reg::timer0 + reg::mr0, 12'000);
    seam::write(reg::timer0 + reg::mcr, 1);
    seam::write(reg::timer0 + reg::tcr, 1);
    seam::write(reg::iser, 2);
  };
  handlers[17] = [] {
    acknowledge<reg::timer0>();
    seam::write(reg::timer0 + reg::mr0, seam::read(reg::timer0 + reg::mr0) + 12'000);
  };
  run_for(10 * ms);
  board->block_interrupts(50 * us);
  run_for(10 * ms);
  EXPECT_THAT(told.rules(), IsEmpty());
  board->block_interrupts(300 * us);
  run_for(10 * ms);
  EXPECT_THAT(told.rules(), ElementsAre("missed_match"));
}

TEST_F(HostCpu, AnInterruptWithNoHandlerIsAFault) {
  setup = [] { tick(reg::timer1, 1000); };
  run_for(ms);
  ASSERT_THAT(told.rules(), ElementsAre("cpu_fault"));
  EXPECT_THAT(told.violations[0].what, HasSubstr("TIMER1"));
}

TEST_F(HostCpu, TheWatchdogResetsAFirmwareThatPollsForEverAndItsHeaterGoesOff) {
  setup = [this] {
    if (starts > 1) return;
    drive(2, 7, true);
    start_watchdog();
    while ((seam::read(reg::lsr) & 1) == 0) {
    }
  };
  run_for(20 * ms);
  EXPECT_EQ(starts, 2);
  ASSERT_THAT(told.rules(), ElementsAre("cpu_fault"));
  EXPECT_THAT(told.violations[0].what, HasSubstr("watchdog"));
  EXPECT_THAT(told.violations[0].what, HasSubstr("0x4000C014"));
  EXPECT_NEAR(told.times_of(2, 7, false).at(0), 10.1 * ms, 10 * us);
}

TEST_F(HostCpu, ALoopThatNeverTouchesTheChipDoesNotHangTheBench) {
  loop = [] {
    for (volatile bool spin = true; spin;) {
    }
  };
  run_for(ms);
  EXPECT_THAT(board->whereabouts(), HasSubstr("never touches the chip"));
}

TEST_F(HostCpu, TheSettingsAreInFlashAndTheRestOfItIsErased) {
  std::vector<std::uint32_t> words;
  setup = [&] { words = {seam::read(core::settings::flash_address), seam::read(0x7'0000)}; };
  run_for(ms);
  EXPECT_THAT(words, ElementsAre(core::settings::magic, ~0U));
}

TEST_F(HostCpu, ACostForAnUnknownInterruptIsRefusedByName) {
  costs["TIMER9"] = 1;
  EXPECT_THAT([this] { power_on(); },
              testing::ThrowsMessage<harness::InputError>(HasSubstr("'TIMER9'")));
}

}  // namespace
}  // namespace stepbench::test
