// The streamer and the RMI device, against the stand-in controller.
#include <gmock/gmock.h>

#include "harness/base/error.hpp"
#include "tests/hil/rmi/robot_rig.hpp"

namespace stepbench::test {
namespace {

using harness::Report;
using harness::Verdict;
using testing::HasSubstr;

constexpr std::int64_t line_end_steps = 3200;

// Twenty moves of 2 mm along X, at a speed that takes 1.7 mm to stop from. Move n is on line n + 1.
std::string straight_line(const std::string& settings = "") {
  std::string toml = "gcode = '''\n";
  for (int move = 1; move <= 20; ++move) toml += "G1 X" + std::to_string(2 * move) + " F6000\n";
  return toml + "'''\n" + settings;
}

std::string event(const std::string& what, int at_ms) {
  return "[[event]]\ndo = '" + what + "'\nat_ms = " + std::to_string(at_ms) + '\n';
}

bool holds(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

void replace_in(std::string& text, const std::string& part, const std::string& with) {
  if (const auto at = text.find(part); at != std::string::npos) text.replace(at, part.size(), with);
}

class RmiSender : public testing::Test {
 protected:
  Report run_to_end(const std::string& settings = "") {
    Report report = robot.run(straight_line(settings));
    EXPECT_EQ(report.verdict, Verdict::pass) << report.error;
    EXPECT_EQ(robot.steps()[0], line_end_steps);
    EXPECT_EQ(report.motors["X"].position_steps, line_end_steps);
    EXPECT_EQ(report.in_flight.completed, 20U);
    std::int64_t id = 0;
    for (const auto& motion : robot.requests_named("FRC_LinearMotion")) {
      EXPECT_EQ(motion.integer("SequenceID"), ++id);
    }
    EXPECT_EQ(id, 20);
    return report;
  }

  std::string error_of(const std::string& settings = "[host]\ntimeout_s = 0.5\n") {
    const Report report = robot.run(straight_line(settings));
    EXPECT_EQ(report.verdict, Verdict::error);
    EXPECT_FALSE(robot.requests_named("FRC_Abort").empty());
    return report.error;
  }

  void expect_stopped_short() {
    const std::int64_t stopped_at = robot.steps()[0];
    robot.exchange("", 100);
    EXPECT_EQ(robot.steps()[0], stopped_at);
    EXPECT_LT(stopped_at, line_end_steps);
  }

  RobotRig robot;
};

TEST_F(RmiSender, CapacityOneForcesFineAndIsStopAndGo) {
  EXPECT_EQ(run_to_end("[host]\ncapacity = 1\n").in_flight.peak, 1U);
  EXPECT_EQ(robot.terminations(), std::string(20, 'F'));
  EXPECT_LT(robot.slowest_mm_s(5, 35), 15);
}

TEST_F(RmiSender, CapacityTwoStuttersWithoutStopping) {
  EXPECT_EQ(run_to_end("[host]\ncapacity = 2\n").in_flight.peak, 2U);
  EXPECT_THAT(robot.slowest_mm_s(5, 35), testing::AllOf(testing::Gt(30), testing::Lt(85)));
}

TEST_F(RmiSender, CapacityEightIsSmoothAndEndsFine) {
  EXPECT_EQ(run_to_end().in_flight.peak, 8U);
  EXPECT_EQ(robot.terminations(), std::string(19, 'C') + 'F');
  EXPECT_GT(robot.slowest_mm_s(5, 35), 95);
}

TEST_F(RmiSender, NeverMoreThanEightAreInFlight) {
  const Report report = run_to_end("[host]\ncapacity = 20\n");
  EXPECT_EQ(report.in_flight.peak, 8U);
  EXPECT_THAT(report.warnings, testing::Contains(HasSubstr("holds 8 instructions")));
}

TEST_F(RmiSender, ALowWaterMarkOfOneCannotLeaveACntMoveWaiting) {
  run_to_end("[host]\nrefill = 'low_water'\nmin_depth = 1\n");
}

TEST_F(RmiSender, APauseSendsTheHeldMoveAsFineAndResumeLosesNothing) {
  run_to_end(event("pause", 50) + event("resume", 600));
  EXPECT_THAT(robot.terminations(), testing::MatchesRegex("C+FC+F"));
  EXPECT_EQ(robot.slowest_mm_s(5, 35), 0);
}

TEST_F(RmiSender, AProducerThatRunsDryGetsEachMoveFinished) {
  run_to_end("[host]\nfeed_lines_per_s = 10\n");
  EXPECT_EQ(robot.terminations(), std::string(20, 'F'));
}

TEST_F(RmiSender, AHoldPausesTheProgramBeyondTheTimeOut) {
  run_to_end("[host]\ntimeout_s = 0.2\n" + event("hold", 100) + event("release", 700));
  EXPECT_EQ(robot.requests_named("FRC_Pause").size(), 1U);
  EXPECT_EQ(robot.requests_named("FRC_Continue").size(), 1U);
  EXPECT_EQ(robot.slowest_mm_s(5, 35), 0);
}

TEST_F(RmiSender, AStopAbortsAndReportsWhereTheRobotStands) {
  Report report = robot.run(straight_line(event("stop", 150)));
  EXPECT_EQ(report.ended, "stopped") << report.error;
  EXPECT_EQ(robot.requests_named("FRC_Abort").size(), 1U);
  EXPECT_GT(robot.steps()[0], 0);
  EXPECT_EQ(report.motors["X"].position_steps, robot.steps()[0]);
  expect_stopped_short();
}

TEST_F(RmiSender, AMoveAfterAStopStartsANewProgramFromTheSameOrigin) {
  const Report report =
      robot.run(straight_line(event("stop", 150) + event("send", 400) + "gcode = 'G1 X1'\n"));
  EXPECT_EQ(report.verdict, Verdict::pass) << report.error;
  EXPECT_EQ(robot.requests_named("FRC_LinearMotion").back().integer("SequenceID"), 1);
  EXPECT_EQ(robot.steps()[0], 80);
}

TEST_F(RmiSender, AnErrorInMidWindowAbortsAllAndNamesItsLine) {
  robot.on_request = [](std::string& text) {
    if (holds(text, "\"SequenceID\":12,")) replace_in(text, "\"Speed\":100", "\"Speed\":0");
  };
  EXPECT_THAT(error_of(), testing::AllOf(HasSubstr("robot.toml:13:"), HasSubstr("RMIT-031")));
  expect_stopped_short();
}

TEST_F(RmiSender, ASystemFaultAbortsAllAndNamesItsLine) {
  robot.on_replies = [this](std::string& text) {
    const harness::Pin& kill = robot.machine().kill_button;
    if (holds(text, "\"SequenceID\":5}")) robot.set_pin(kill.port, kill.bit, false);
  };
  EXPECT_THAT(error_of(), testing::ContainsRegex("robot.toml:[78]: .*system fault"));
  expect_stopped_short();
}

TEST_F(RmiSender, RepliesMayComeAByteAtATime) {
  robot.bytes_per_read = 1;
  run_to_end();
}

TEST_F(RmiSender, RepliesMayComeJoined) {
  bool joined = false;
  robot.reply_interval = 70 * harness::cycles_per_ms;
  robot.on_replies = [&](std::string& text) { joined = joined || holds(text, "}\r\n{"); };
  run_to_end();
  EXPECT_TRUE(joined);
}

TEST_F(RmiSender, AnOverLongLineAborts) {
  robot.on_replies = [](std::string& text) {
    replace_in(text, "\"SequenceID\":5}", "\"SequenceID\":5" + std::string(100'000, ' ') + '}');
  };
  EXPECT_THAT(error_of(), HasSubstr("a line of over 4096 bytes"));
  expect_stopped_short();
}

TEST_F(RmiSender, ACompletionOutOfTurnAborts) {
  robot.on_replies = [](std::string& text) {
    replace_in(text, "\"SequenceID\":5}", "\"SequenceID\":6}");
  };
  EXPECT_THAT(error_of(), HasSubstr("instruction 6 out of turn"));
}

TEST_F(RmiSender, ALostLastCompletionTimesOutAtItsLine) {
  robot.on_replies = [](std::string& text) {
    if (holds(text, "\"SequenceID\":20}")) text.clear();
  };
  EXPECT_THAT(error_of(), HasSubstr("robot.toml:21: the robot has neither moved nor finished"));
}

TEST_F(RmiSender, AMoveOrADwellMayLastLongerThanTheTimeOut) {
  const Report report =
      robot.run("gcode = '''\nG1 X1 F60\nG4 P700\n'''\n[host]\ntimeout_s = 0.2\n");
  EXPECT_EQ(report.verdict, Verdict::pass) << report.error;
  EXPECT_GT(report.time.simulated_s, 1.7);
}

TEST_F(RmiSender, AnAbortThatIsNeverAnsweredEndsInATimeOut) {
  robot.on_request = [](std::string& text) {
    if (holds(text, "FRC_Abort")) text.clear();
  };
  EXPECT_THAT(error_of("[host]\ntimeout_s = 0.5\n" + event("stop", 100)),
              HasSubstr("did not answer FRC_Abort within 0.5 s; check that the robot has stopped"));
}

TEST_F(RmiSender, AnAbortThatMeetsAPendingCommandIsSentAgain) {
  int aborts = 0;
  robot.on_request = [&](std::string& text) {
    if (holds(text, "FRC_Abort") && ++aborts == 1) text = "{\"Command\":\"FRC_Reset\"}\r\n";
  };
  robot.on_replies = [&](std::string& text) {
    if (aborts == 1)
      replace_in(text, R"("FRC_Reset","ErrorID":0)", R"("FRC_Abort","ErrorID":2556955)");
  };
  EXPECT_EQ(robot.run(straight_line(event("stop", 100))).ended, "stopped");
  EXPECT_EQ(aborts, 2);
  expect_stopped_short();
}

TEST_F(RmiSender, NothingMovesWithTheTeachPendantEnabled) {
  robot.on_replies = [](std::string& text) { replace_in(text, "\"TPMode\":0", "\"TPMode\":1"); };
  EXPECT_THAT(error_of(), HasSubstr("teach pendant is enabled"));
  EXPECT_EQ(robot.terminations(), "");
}

TEST_F(RmiSender, AProgramThatWasLeftRunningIsAbortedFirst) {
  robot.exchange(R"({"Command":"FRC_Initialize"})");
  run_to_end();
}

TEST_F(RmiSender, ARobotThatEndsElsewhereFailsThePositionRule) {
  robot.on_request = [](std::string& text) { replace_in(text, "\"X\":540.0", "\"X\":540.5"); };
  const Report report = robot.run(straight_line());
  ASSERT_EQ(report.violations.size(), 1U);
  EXPECT_EQ(report.violations[0].rule, "position");
}

TEST_F(RmiSender, TheRmiTableGivesFrameToolOrientationAndOrigin) {
  const Report report = robot.run(
      "gcode = 'G1 X1 F90'\n[rmi]\nframe = 3\ntool = 2\nflip = 1\nw_deg = 170\norigin_mm = [500, "
      "2, 300]\n");
  EXPECT_EQ(report.verdict, Verdict::pass) << report.error;
  const hil::rmi::Packet motion = robot.requests_named("FRC_LinearMotion").at(0);
  const hil::rmi::Pose pose = motion.pose().value_or(hil::rmi::Pose{});
  EXPECT_THAT(pose.configuration, testing::ElementsAre(2, 3, 1, 1, 0, 1, 0, 0, 0));
  EXPECT_THAT(pose.position, testing::ElementsAre(501, 2, 300, 170, 0, 0, 0, 0, 0));
  EXPECT_EQ(motion.string("SpeedType"), "InchMin");
  EXPECT_EQ(motion.integer("Speed"), 35);
}

TEST_F(RmiSender, AnArcGoesAsItsChords) {
  const Report report = robot.run("gcode = '''\nG2 X10 Y0 I5 J0 F3000\nM106\n'''\n");
  EXPECT_EQ(report.verdict, Verdict::pass) << report.error;
  EXPECT_EQ(robot.terminations(), std::string(24, 'C') + 'F');
  EXPECT_EQ(robot.steps()[0], 800);
  EXPECT_THAT(report.warnings, testing::Contains(HasSubstr("not sent to the robot")));
}

}  // namespace
}  // namespace stepbench::test
