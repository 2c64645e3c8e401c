// stepbench profile, --baseline and --max-step-rate.
#include "cli/profile/rate_search.hpp"
#include "tests/end_to_end/bench.hpp"
#include "tests/sim/assembler.hpp"

namespace stepbench::test {
namespace {

class Profile : public Bench {
 protected:
  Profile() { folder.write("case.toml", passing_case); }

  // Makes base.json, as if the step interrupt had once cost this share of what it does.
  void write_baseline(double share) {
    Report report = stepbench({"profile", "case.toml", "--json"}).report();
    for (harness::InterruptProfile& interrupt : report.cpu.interrupts) {
      if (interrupt.name == "TIMER0") interrupt.cycles.mean *= share;
    }
    folder.write("base.json", harness::to_json(report, true));
  }
};

TEST_F(Profile, PrintsEachInterruptTheWorstCaseAndTheCostliestFunctions) {
  const Outcome outcome = stepbench({"profile", "case.toml", "--perfetto", "run.json"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("TIMER0 +800 .* s, line 1\n"));
  for (const char* part : {"modelled", "entry latency", "TIMER0 by cycles", "CPU load",
                           "peak stack", "Stepper::on_interrupt"}) {
    EXPECT_THAT(outcome.out, HasSubstr(part));
  }
  EXPECT_THAT(read("run.json"), HasSubstr("TIMER0"));
}

TEST_F(Profile, RefusesSimAndAMissingInput) {
  EXPECT_EQ(stepbench({"profile", "case.toml", "--target", "sim"}).exit_code, 2);
  EXPECT_EQ(stepbench({"profile"}).exit_code, 2);
}

TEST_F(Profile, AFileThatIsNoFirmwareIsBadInput) {
  const Outcome outcome = stepbench(
      {"profile", "case.toml", "--firmware", folder.write("a.bin", std::string(999, 'x'))});
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("a.bin: this is no firmware for the LPC1769"));
}

TEST_F(Profile, AFirmwareThatHangsTimesOutAndOneThatFaultsFails) {
  const auto run_with = [this](const std::string& code) {
    const auto elf = assemble(folder,
                              ".word 0x10008000, wait_for_crystal\n"
                              ".type wait_for_crystal, %function\n"
                              "wait_for_crystal: " +
                                  code + "\n.size wait_for_crystal, 2");
    return stepbench({"run", "case.toml", "--firmware", elf});
  };
  const Outcome hung = run_with("b .");
  EXPECT_EQ(hung.exit_code, 3);
  EXPECT_THAT(hung.err, HasSubstr("running at PC 0x00000008 in wait_for_crystal"));
  const Outcome faulted = run_with("udf 0");
  EXPECT_EQ(faulted.exit_code, 1);
  EXPECT_THAT(faulted.out,
              HasSubstr("[cpu_fault] a hard fault at PC 0x00000008 in wait_for_crystal"));
}

TEST_F(Profile, ABaselineFailsTheRunOnlyWhenGrowthIsPastTheTolerance) {
  write_baseline(1);
  EXPECT_EQ(
      stepbench({"profile", "case.toml", "--baseline", "base.json", "--tolerance", "0"}).exit_code,
      0);
  write_baseline(0.9);
  const Outcome grown = stepbench({"profile", "case.toml", "--baseline", "base.json"});
  EXPECT_EQ(grown.exit_code, 1);
  EXPECT_THAT(grown.out, HasSubstr("interrupts.TIMER0.cycles.mean is"));
  EXPECT_EQ(
      stepbench({"profile", "case.toml", "--baseline", "base.json", "--tolerance", "12"}).exit_code,
      0);
}

TEST_F(Profile, ABaselineThatCouldShowNothingIsNoPass) {
  write_baseline(1);
  EXPECT_EQ(stepbench({"run", "case.toml", "--baseline", "base.json"}).exit_code, 1) << "on sim";
  EXPECT_EQ(stepbench({"profile", "case.toml", "--baseline", "none.json"}).exit_code, 2);
  folder.write("assumed.json", stepbench({"run", "case.toml", "--json"}).out);
  EXPECT_EQ(stepbench({"profile", "case.toml", "--baseline", "assumed.json"}).exit_code, 2);
}

TEST_F(Profile, InABatchEachCaseIsHeldAgainstItsOwnBaseline) {
  folder.write("cases/a.toml", passing_case);
  folder.write("cases/b.toml", "gcode = 'G1 X1 Y1'\n");
  folder.write("base.jsonl", stepbench({"profile", "cases", "--json"}).out);
  folder.write("cases/c.toml", passing_case);
  EXPECT_THAT(verdicts_of(stepbench({"profile", "cases", "--baseline", "base.jsonl", "--tolerance",
                                     "0", "--json"})
                              .reports()),
              ElementsAre(Verdict::pass, Verdict::pass, Verdict::fail));
}

TEST(RateSearch, EndsWithinOnePercentUnderAnyLimit) {
  for (const std::uint32_t limit : {0, 1'500, 63'999, 64'000, 99'668, 777'777, 9'000'000}) {
    cli::RateSearch search;
    while (const auto hz = search.next_hz()) search.note(*hz, *hz <= limit);
    EXPECT_LE(search.passed_hz(), limit);
    EXPECT_GE(search.passed_hz() * 1.01, std::min(limit, cli::RateSearch::highest_hz));
  }
}

TEST_F(Profile, TheHighestStepRateIsNoMoreThanTheDriverAllows) {
  // The firmware is told nothing of the 20 us that this driver wants between pulses.
  const Outcome outcome = stepbench({"profile", "--max-step-rate", "--machine", "laser", "--json",
                                     "--set", "driver.step_low_ns=20000"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(
      outcome.out,
      testing::ContainsRegex(R"("motors":2,"max_step_rate_hz":4[0-7]...,"limited_by":"step_low")"));
}

}  // namespace
}  // namespace stepbench::test
