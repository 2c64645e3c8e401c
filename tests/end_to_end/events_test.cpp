// What a scenario's events do to a run, and how the run then ends.
#include <fmt/core.h>

#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

// Twenty moves of 5 mm at 50 mm/s: 8,000 steps in about two seconds.
Outcome run_with_events(const std::string& events, const Arguments& more = {}) {
  std::string job;
  for (int i = 1; i <= 20; ++i) job += fmt::format("G1 X{} F3000\n", 5 * i);
  return run_scenario(fmt::format("gcode = '''\n{}'''\nevent = [{}]\n", job, events), more);
}

Report passed(const Outcome& outcome) {
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  return outcome.report();
}

std::int64_t steps_of(const Report& report, const std::string& motor) {
  return report.motors.at(motor).position_steps.value_or(-1);
}

TEST(Events, APauseLengthensTheJobAndLosesNothing) {
  const Report report =
      passed(run_with_events("{at_line = 3, do = 'pause'}, {at_ms = 1000, do = 'resume'}"));
  EXPECT_EQ(report.ended, "finished");
  EXPECT_EQ(report.motors.at("X").pulses, 8000U);
  EXPECT_EQ(report.in_flight.sent, 20U);
  EXPECT_NEAR(report.time.motion_s.value_or(0), 1 + 1.7, 0.05);
  EXPECT_EQ(report.slowdown.stage, "event");
}

TEST(Events, APauseThatNothingResumesEndsTheJobWhenWhatWasSentHasRun) {
  const Report report = passed(run_with_events("{at_line = 3, do = 'pause'}"));
  EXPECT_EQ(report.ended, "stopped");
  EXPECT_EQ(steps_of(report, "X"), 3 * 400);
  EXPECT_THAT(report.warnings, Contains(HasSubstr("the pause has no resume")));
}

TEST(Events, AStopAKillAndAResetEachEndTheJobWhereTheyCome) {
  for (const auto& [event, ended] :
       {std::pair{"stop", "stopped"}, {"kill", "halted"}, {"reset", "halted"}}) {
    const Report report = passed(run_with_events(fmt::format("{{at_ms = 500, do = '{}'}}", event)));
    EXPECT_EQ(report.ended, ended) << event;
    EXPECT_NEAR(steps_of(report, "X"), 1960, 60) << event;
    EXPECT_EQ(report.motors.at("X").expected_steps, std::nullopt) << event;
  }
}

TEST(Events, LinesSentAfterAHaltRunFromWhereTheMotorsStand) {
  for (const std::string event : {"stop", "kill", "reset"}) {
    const std::string halt = fmt::format("{{at_ms = 500, do = '{}'}}", event);
    const Report jogged = passed(
        run_with_events(halt + ", {at_ms = 501, do = 'send', gcode = ['G91', 'G1 X-2 Y1 F600']}"));
    EXPECT_EQ(steps_of(jogged, "X"), steps_of(passed(run_with_events(halt)), "X") - 160) << event;
    EXPECT_EQ(steps_of(jogged, "Y"), 80) << event;
    EXPECT_EQ(jogged.motors.at("X").expected_steps, steps_of(jogged, "X")) << event;
  }
}

// The dwell holds the firmware up, so it never comes to the lines that were sent behind it.
TEST(Events, ModesInLinesThatAHaltDroppedDoNotHoldAfterIt) {
  for (const std::string event : {"stop", "kill"}) {
    const Report report = passed(run_scenario(fmt::format(
        "gcode = '''\nG1 X5 F3000\nG4 S9\nG91 G20\nM92 X100\nM204 S10\n'''\n"
        "event = [{{at_ms = 500, do = '{}'}}, {{at_ms = 600, do = 'send', gcode = 'G1 X1'}}]\n",
        event)));
    EXPECT_EQ(steps_of(report, "X"), 80) << event;
  }
}

TEST(Events, ModesWhoseRepliesCameAfterAStopHoldAfterIt) {
  const Report report = passed(run_scenario(
      "gcode = '''\nG21\nG90\nM92 X100\nG4 S9\nM92 X200\n'''\nlink.latency_ms = 50\n"
      "event = [{at_ms = 20, do = 'stop'}, {at_ms = 30, do = 'send', gcode = 'G1 X1'}]"));
  EXPECT_EQ(steps_of(report, "X"), 100);
}

TEST(Events, AnM112InTheJobEndsItAsHalted) {
  const Report report = passed(run_scenario("gcode = '''\nG1 X5 F3000\nM400\nM112\nG1 X50\n'''"));
  EXPECT_EQ(report.ended, "halted");
  EXPECT_EQ(steps_of(report, "X"), 400);
  EXPECT_THAT(report.warnings, Contains(HasSubstr(":4: M112 ends the job")));
}

TEST(Events, ALimitSwitchIsReportedWithTheLineThatRanIntoIt) {
  const Outcome outcome = run_scenario("gcode = '''\nG28\nG1 X5 F3000\nG1 X-50\nG1 X9\n'''",
                                       {"--set", "config.alpha_limit_enable=true"});
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.report().error, HasSubstr(":4: the board halted"));
}

TEST(Events, AToolThatAnM112SwitchesOffIsNotBlamed) {
  const std::string job = "gcode = '''\nM3 S9000\nM106\nG1 X5 F3000\nG4 P0.5\nM112\n'''";
  for (const auto& [machine, tool] : {std::pair{"printer", "fan"}, {"mill", "spindle"}}) {
    const Report report =
        passed(run_scenario(job, {"--machine", machine, "--set", "link.latency_ms=30"}));
    EXPECT_GT(report.outputs.at(tool).changes, 0U) << tool;
  }
}

TEST(Events, AnM112DoesNotExcuseAToolThatWasLateBeforeIt) {
  const Outcome outcome = run_scenario("gcode = '''\nG1 X5 F3000\nM3 S9000\nG1 X6\nM400\nM112\n'''",
                                       {"--machine", "mill", "--set", "limits.output_late_ms=0"});
  EXPECT_THAT(rules_of(outcome.report()), ElementsAre("output_order")) << outcome.err;
}

TEST(Events, AnM112EndsAPauseToo) {
  const Report report = passed(
      run_with_events("{at_line = 2, do = 'pause'}, {at_ms = 50, do = 'send', gcode = 'M112'}, "
                      "{at_ms = 900, do = 'send', gcode = 'G1 Y1'}"));
  EXPECT_EQ(report.ended, "halted");
  EXPECT_EQ(steps_of(report, "Y"), 80);
}

TEST(Events, AFeedHoldLosesNoStep) {
  const Report report =
      passed(run_with_events("{at_ms = 500, do = 'hold'}, {at_ms = 1500, do = 'release'}"));
  EXPECT_EQ(report.motors.at("X").pulses, 8000U);
  EXPECT_NEAR(report.time.motion_s.value_or(0), 3.0, 0.1);
}

TEST(Events, AFeedHoldThatIsNeverReleasedIsATimeOut) {
  const Outcome outcome = run_with_events("{at_ms = 500, do = 'hold'}");
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.report().error, HasSubstr("add a release"));
}

TEST(Events, ACableThatStaysPulledIsAnErrorAndNoRuleIsBlamed) {
  const Outcome outcome = run_with_events("{at_line = 5, do = 'link_down'}");
  EXPECT_EQ(outcome.exit_code, 3);
  const Report report = outcome.report();
  EXPECT_EQ(report.ended, "aborted");
  EXPECT_THAT(rules_of(report), IsEmpty());
  EXPECT_GT(report.link.dropped_bytes, 0U);
}

TEST(Events, TheTimeLimitHaltsTheMachineAndKeepsTheReportSoFar) {
  const Outcome outcome =
      run_with_events("{at_ms = 9000, do = 'stop'}", {"--set", "time_limit_s=1"});
  EXPECT_EQ(outcome.exit_code, 3);
  const Report report = outcome.report();
  EXPECT_THAT(report.error, HasSubstr("time-out: the job had not ended after 1 s"));
  EXPECT_NEAR(steps_of(report, "X"), 4000, 400);
}

TEST(Events, AnEventThatComesAfterTheJobIsPointedOut) {
  const Report report = passed(run_with_events("{at_ms = 5000, do = 'link_up'}"));
  EXPECT_THAT(report.warnings, Contains(HasSubstr("the link_up came after the job had ended")));
}

TEST(Events, ALineSentAfterTheJobStillRunsAndIsJudged) {
  const Report report = passed(run_with_events("{at_ms = 5000, do = 'send', gcode = 'G1 X90'}"));
  EXPECT_EQ(steps_of(report, "X"), 7200);
  EXPECT_EQ(report.motors.at("X").expected_steps, 7200);
}

TEST(Events, ALineSentWhileAHomingWaitsItsTurnRunsAfterIt) {
  const Report report =
      passed(run_scenario("gcode = '''\nG1 X20 F3000\nG28 X\n'''\n"
                          "event = [{at_ms = 100, do = 'send', gcode = 'G1 X3'}]"));
  EXPECT_EQ(steps_of(report, "X"), 240);
}

TEST(Events, ALineThatCannotBeSentIsBadInput) {
  const Outcome outcome = run_with_events("{at_ms = 5, do = 'send', gcode = 'G81 X1'}");
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.report().error, HasSubstr("case.toml:23: cannot send"));
}

}  // namespace
}  // namespace stepbench::test
