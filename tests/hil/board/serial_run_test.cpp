// stepbench run --port, through the real serial code, against stepbench board.
#include <gmock/gmock.h>

#include <csignal>

#include "harness/run/run.hpp"
#include "tests/hil/board/board_rig.hpp"

namespace stepbench::test {
namespace {

using harness::Report;
using testing::Contains;
using testing::HasSubstr;

// Ten minutes of motion, so that it is under way however late a test gets to act.
const std::string endless_job = moves_along_x(150, 1, 15);

// The parameter says whether the firmware is stock Smoothieware.
class SerialRun : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    const auto smoothie = smoothie_bin();
    if (GetParam() && !smoothie) GTEST_SKIP() << "STEPBENCH_SMOOTHIE_BIN is not set";
    board = std::make_unique<VirtualBoard>(
        GetParam() ? Arguments{"--firmware", smoothie.value_or("")} : Arguments{});
  }

  std::unique_ptr<VirtualBoard> board;
};

TEST_P(SerialRun, AJobEndsWhereThePinsDoAndTheReportSaysWhatItCannotKnow) {
  const Outcome outcome =
      board->run("gcode = '''\nG1 X5 Y-2 Z0.1 E1 F3000\nG2 X9 Y-2 I2 J0\n'''\n");
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  Report report = outcome.report();
  EXPECT_EQ(report.target, "hil");
  EXPECT_EQ(report.firmware, GetParam() ? "Smoothieware" : "stepbench");
  EXPECT_EQ(report.position_source, "firmware");
  EXPECT_THAT(report.warnings, Contains(harness::no_pins_warning));
  EXPECT_FALSE(report.motors["X"].min_high_ns);
  EXPECT_EQ(report.queue.peak_bytes.has_value(), !GetParam());
  EXPECT_EQ(report.out_queue.empty(), GetParam());
  EXPECT_EQ(report.cpu.timing == harness::Timing::measured, !GetParam());
  Report pins = board->verdict();
  EXPECT_EQ(pins.verdict, harness::Verdict::pass);
  for (const auto& [motor, steps] : {std::pair{"X", 720}, {"Y", -160}, {"Z", 160}, {"E", 140}}) {
    const bool told = !GetParam() || motor[0] != 'E';
    EXPECT_EQ(report.motors[motor].position_steps, told ? std::optional(steps) : std::nullopt)
        << motor;
    EXPECT_EQ(pins.motors[motor].position_steps, steps) << motor;
  }
}

TEST_P(SerialRun, ASecondJobStartsWhereTheFirstEndedWithItsOffsetButNotItsModes) {
  ASSERT_EQ(board->run("gcode = '''\nG1 X2 Y1 E1 F3000\nG92 X50\nG91\nG20\n'''\n").exit_code, 0);
  const Outcome outcome = board->run("gcode = 'G1 X51 Y0 E1 F3000'\n");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  Report pins = board->verdict();
  EXPECT_EQ(pins.motors["X"].position_steps, 240);
  EXPECT_EQ(pins.motors["E"].position_steps, 280);
}

TEST_P(SerialRun, APauseLosesAndRepeatsNothing) {
  const Outcome outcome =
      board->run(moves_along_x(20, 1, 6000) +
                 "event = [{ at_line = 1, do = 'pause' }, { at_ms = 600, do = 'resume' }]\n");
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  Report pins = board->verdict();
  EXPECT_EQ(pins.motors["X"].position_steps, 1600);
  EXPECT_EQ(pins.motors["X"].pulses, 1600U);
  EXPECT_GT(outcome.report().time.simulated_s, 0.6);
}

TEST_P(SerialRun, AStopHaltsTheBoardWhereItThenSaysItIs) {
  const Outcome outcome = board->run(endless_job + "event = [{ at_ms = 400, do = 'stop' }]\n");
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_EQ(outcome.report().ended, "stopped");
  EXPECT_THAT(Terminal(board->port()).ask("?", "<"), HasSubstr("<Alarm"));
  EXPECT_EQ(outcome.report().motors["X"].position_steps,
            board->verdict().motors["X"].position_steps);
}

TEST_P(SerialRun, CtrlCHaltsTheBoardBeforeThePortCloses) {
  Process sender(board->command(endless_job, {"--control"}));
  ASSERT_TRUE(eventually([&] { return has_sent_line(sender, 5); }));
  sender.signal(SIGINT);
  EXPECT_EQ(sender.wait().exit_code, 3);
  EXPECT_THAT(Terminal(board->port()).ask("?", "<"), HasSubstr("<Alarm"));
}

TEST_P(SerialRun, ABoardThatIsKilledInMidJobLeavesThePartialReport) {
  const auto out = board->dir().path() / "run";
  Process sender(board->command(endless_job, {"--control", "--out", out}));
  ASSERT_TRUE(eventually([&] { return has_sent_line(sender, 5); }));
  board->end(SIGKILL);
  EXPECT_EQ(sender.wait().exit_code, 3);
  const Report report = harness::read_report(out);
  EXPECT_THAT(report.error, HasSubstr("the port was lost"));
  EXPECT_GE(report.in_flight.sent, 5U);
}

TEST_P(SerialRun, AHeaterIsWithheldUnlessLiveOutputsIsGiven) {
  const std::string job = "gcode = '''\nM104 S60\nG1 X1 F3000\n'''\n";
  EXPECT_THAT(board->run(job).report().warnings, Contains(HasSubstr("withheld from 1 line")));
  EXPECT_THAT(Terminal(board->port()).ask("M105\n", "T:"),
              testing::ContainsRegex("T:[0-9.]+ /0\\.0"));
  EXPECT_THAT(board->run(job, {"--live-outputs"}).report().warnings,
              testing::Not(Contains(HasSubstr("withheld"))));
  EXPECT_THAT(Terminal(board->port()).ask("M105\n", "T:"), HasSubstr("/60.0"));
}

INSTANTIATE_TEST_SUITE_P(On, SerialRun, testing::Bool(),
                         [](const auto& one) { return one.param ? "Smoothieware" : "OurCore"; });

TEST(Safety, ALaserStaysDarkUnlessLiveOutputsIsGiven) {
  const std::string job =
      "machine = 'laser'\ngcode = '''\nG1 X1 F3000\nM3 S0.5\nG1 X2 S1\nM5\n'''\n";
  for (const bool live : {false, true}) {
    VirtualBoard board({"--machine", "laser"});
    EXPECT_EQ(board.run(job, live ? Arguments{"--live-outputs"} : Arguments{}).exit_code, 0);
    Report pins = board.verdict();
    EXPECT_EQ(pins.outputs.at("laser").changes > 0, live);
    EXPECT_GT(pins.motors["X"].pulses, 0U);
  }
}

TEST(Safety, OurCoreTurnsItsHeaterOffWhenTheHostDies) {
  const VirtualBoard board;
  const Terminal bystander(board.port());
  Process sender(
      board.command("gcode = '''\nM104 S60\nG1 X1 F3000\nG4 S500\n'''\nhost.capacity = 1\n",
                    {"--control", "--live-outputs"}));
  ASSERT_TRUE(eventually([&] { return has_sent_line(sender, 3); }));
  sender.signal(SIGKILL);
  sender.wait();
  EXPECT_THAT(bystander.ask("", "silent"), HasSubstr("silent"));
  EXPECT_THAT(bystander.ask("M105\n", "T:"), testing::ContainsRegex("T:[0-9.]+ /0\\.0"));
}

TEST(Safety, CtrlCHaltsABoardWhoseJobHasEndedWhileAnEventIsAwaited) {
  const VirtualBoard board;
  Process sender(board.command(
      "gcode = 'M104 S60'\nevent = [{ at_ms = 500000, do = 'send', gcode = 'M104 S0' }]\n",
      {"--control", "--live-outputs"}));
  ASSERT_TRUE(eventually([&] { return has_sent_line(sender, 1); }));
  const std::size_t told = sender.out().size();
  ASSERT_TRUE(eventually([&] { return sender.out().size() > told + 1000; }));
  sender.signal(SIGINT);
  EXPECT_EQ(sender.wait().exit_code, 3);
  EXPECT_THAT(Terminal(board.port()).ask("?", "<"), HasSubstr("<Alarm"));
}

TEST(Safety, WhatOnlyAModelCanDoIsRefusedBeforeAnythingMoves) {
  VirtualBoard board;
  const Outcome outcome = board.run(endless_job + "event = [{ at_ms = 100, do = 'reset' }]\n");
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("'reset' cannot be done to a real board"));
  EXPECT_EQ(board.verdict().motors["X"].pulses, 0U);
}

TEST(Safety, AScenarioCannotNameAPort) {
  EXPECT_THAT(run_scenario("gcode = 'G1 X1'\ntarget = 'hil'\n").err, HasSubstr("needs --port"));
  const TempDir dir;
  EXPECT_EQ(
      run_scenario("gcode = 'G1 X1'\nport = '" + (dir.path() / "tty").string() + "'\n").exit_code,
      2);
}

const harness::InterruptProfile& step_interrupt(const Report& report) {
  for (const harness::InterruptProfile& interrupt : report.cpu.interrupts) {
    if (interrupt.name == "TIMER0") return interrupt;
  }
  throw std::runtime_error("no TIMER0 in the report");
}

TEST(MeasuredProfile, AgreesWithTheEmulatorsOwnLessTheCostOfMeasuring) {
  constexpr double meter_cycles = 170;  // as docs/boards.md states it
  constexpr double slack_cycles = 20;   // the flash accelerator's hits move with the code
  const std::string job = "gcode = '''\nG1 X20 Y7 F6000\nM400\nG1 X0 Y0\n'''\n";
  VirtualBoard board;
  const Report measured = board.run(job).report();
  const Report metered = board.verdict();
  const Report unmetered = run_scenario(job, {"--target", "emu"}).report();
  const harness::InterruptProfile& own = step_interrupt(measured);
  EXPECT_EQ(own.count, step_interrupt(metered).count);
  EXPECT_NEAR(own.cycles.mean, step_interrupt(metered).cycles.mean - meter_cycles, slack_cycles);
  EXPECT_NEAR(own.cycles.mean, step_interrupt(unmetered).cycles.mean, slack_cycles);
}

TEST(LiveCapture, SigroksDemoDriverIsRecordedAndJudged) {
  const VirtualBoard board;
  const auto out = board.dir().path() / "run";
  const Outcome outcome =
      board.run("gcode = 'G1 X1 F3000'\n", {"--capture-with", "demo:analog_channels=0", "--motor",
                                            "X=D0,D1", "--samplerate", "20kHz", "--out", out});
  // The demo's pattern is not what the job asks for, whatever the firmware says.
  ASSERT_EQ(outcome.exit_code, 1) << outcome.err;
  Report report = outcome.report();
  EXPECT_EQ(report.position_source, "pins");
  EXPECT_THAT(rules_of(report), Contains(testing::AnyOf("position", "path")));
  EXPECT_THAT(report.warnings, testing::Not(Contains(harness::no_pins_warning)));
  EXPECT_GT(report.motors["X"].pulses, 0U);
  EXPECT_EQ(run_stepbench({"check", out / "capture.vcd", "--motor", "X=D0,D1", "--json"})
                .report()
                .motors["X"]
                .pulses,
            report.motors["X"].pulses);
}

// The demo's D7 never changes, and its D0 does: this also shows that channels are not mixed up.
TEST(LiveCapture, ALeadThatHasComeOffFailsEvenAJobThatHomes) {
  const VirtualBoard board;
  const Outcome outcome = board.run(
      "gcode = '''\nG28 X\nG1 X1 Y1 F3000\n'''\n",
      {"--capture-with", "demo:analog_channels=0", "--motor", "X=D7", "--samplerate", "20kHz"});
  EXPECT_EQ(outcome.report().position_source, "firmware");
  EXPECT_THAT(outcome.err, HasSubstr("its STEP channel had no pulse"));
  EXPECT_THAT(outcome.err, HasSubstr("Y: the job moves it, but it was not captured"));
}

TEST(LiveCapture, NothingMovesIfTheAnalyserDoesNotStart) {
  VirtualBoard board;
  const Outcome outcome =
      board.run("gcode = 'G1 X1'\n", {"--capture-with", "no-such-driver", "--motor", "X=D0"});
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("records nothing with the driver 'no-such-driver'"));
  EXPECT_EQ(board.verdict().motors["X"].pulses, 0U);
}

}  // namespace
}  // namespace stepbench::test
