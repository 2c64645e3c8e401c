#include <gmock/gmock.h>

#include "tests/harness/checks/rig.hpp"

namespace stepbench::test {
namespace {

using namespace harness;

const std::string square = "G1 X5 F3000\nG1 Y5\nG1 X0\nG1 Y0";

TEST(Path, AFaultlessRunOfLinesArcsAndExtrusionPassesOnEachKindOfMachine) {
  const std::string job =
      "G1 X5 Y2 E0.5 F3000\nG2 X5 Y2 I1.5 E1\nG1 E0 F1800\nG0 X0 Z0.2\nG1 E1\nG3 X2 Y4 R2 Z0.3";
  for (const std::string machine : {"printer", "corexy"}) {
    const Overrides on{"machine=" + machine};
    const Judgement judgement = judge_of(job, record(job, on), on);
    EXPECT_EQ(fired(judgement), Rules{}) << machine;
    EXPECT_TRUE(judgement.ran_to_end);
    for (const MotorJudgement& motor : judgement.motors) {
      EXPECT_EQ(motor.figures.position_steps, motor.expected_steps);
    }
  }
}

TEST(Path, ADeltaMayCutItsLinesElsewhereButNotRunThemStraightInSteps) {
  const std::string job = "G1 X40 Y10 F6000";
  const auto with_cuts = [&](const std::string& per_second) {
    const Overrides firmware{"machine=delta", "config.delta_segments_per_second=" + per_second};
    return fired(judge_of(job, record(job, firmware), {"machine=delta"}));
  };
  EXPECT_EQ(with_cuts("100"), Rules{});
  EXPECT_EQ(with_cuts("73"), Rules{});
  EXPECT_EQ(with_cuts("1"), Rules{"path"});
}

TEST(Path, AnArcMayHaveOtherChordsWithinTheArcErrorAndNoCoarser) {
  const std::string job = "G1 X3 F1200\nG2 X3 Y0 I2 J1\nG1 Y-2";
  const auto with_error = [&](const std::string& mm) {
    const Overrides firmware{"machine=mill", "config.mm_max_arc_error=" + mm};
    return fired(judge_of(job, record(job, firmware), {"machine=mill"}));
  };
  for (const char* mm : {"0.002", "0.007", "0.012"}) EXPECT_EQ(with_error(mm), Rules{}) << mm;
  EXPECT_EQ(with_error("0.04"), Rules{"path"});
}

TEST(Path, ACornerTwoStepsAsidePassesAndThreeStepsFires) {
  const std::string job = "G1 X5 F1200\nG1 X10";
  EXPECT_EQ(fired(judge_of(job, record("G1 X5 Y0.025 F1200\nG1 X10 Y0"))), Rules{});
  const Judgement judgement = judge_of(job, record("G1 X5 Y0.0375 F1200\nG1 X10 Y0"));
  ASSERT_EQ(fired(judgement), Rules{"path"});
  EXPECT_EQ(judgement.violations[0].line, 1);
  EXPECT_EQ(judgement.violations[0].measured, 3);
}

TEST(Path, EndsThatAreRoundedToTheNextStepPass) {
  const Recording rounded = record("G1 X5.0125 F3000\nG1 Y4.9875\nG1 X0.0125 Y5\nG1 Y-0.0125 X0");
  EXPECT_EQ(fired(judge_of(square, rounded)), Rules{});
}

TEST(Path, MovesTooShortForAStepMayBeTakenIntoTheNext) {
  const std::string job = "G1 Y0.0026 F30\nG1 Y0.0074\nG1 Y-0.02";
  const Overrides mill{"machine=mill"};
  EXPECT_EQ(fired(judge_of(job, record("G1 Y0.0026 F30\nG1 Y-0.02", mill), mill)), Rules{});
}

TEST(Path, ASkippedFullCircleFiresThoughTheEndIsRight) {
  const std::string before = "G1 X5 Y5 F3000\n";
  const std::string with_circle = before + "G2 X5 Y5 I0.125\n";
  for (const std::string after : {"G1 X8", "G1 Y8", ""}) {
    const Judgement judgement = judge_of(with_circle + after, record(before + after));
    ASSERT_EQ(fired(judgement), Rules{"path"}) << after;
    EXPECT_EQ(judgement.violations[0].line, 2);
  }
}

TEST(Path, AMoveOutAndBackMayBeNeitherCutShortNorRepeated) {
  const std::string job = "G1 X5 F3000\nG1 X0";
  EXPECT_EQ(fired(judge_of(job, record("G1 X4 F3000\nG1 X0"))), Rules{"path"});
  EXPECT_EQ(fired(judge_of(job, record("G1 X3 F3000\nG1 X2\nG1 X5\nG1 X0"))), Rules{"path"});
  EXPECT_EQ(fired(judge_of(job, record(job + "\n" + job))), Rules{"path"});
}

TEST(Path, IsFoundAgainAfterADetourSoThatALaterFaultShows) {
  const Recording detour = record("G1 X2 Y1 F3000\nG1 X5 Y0\nG1 Y5\nG1 X0\nG1 Y0 F6000");
  EXPECT_EQ(fired(judge_of(square, detour)), (Rules{"path", "speed"}));
}

TEST(Path, TheLimitComesFromTheScenario) {
  const Recording aside = record("G1 X5 Y0.05 F1200\nG1 X10 Y0");
  EXPECT_EQ(fired(judge_of("G1 X5 F1200\nG1 X10", aside, {"limits.path_steps=4"})), Rules{});
}

TEST(Position, OneStepOffPassesAndTwoFire) {
  EXPECT_EQ(fired(judge_of("G1 X5 F600", record("G1 X5.0125 F600"))), Rules{});
  EXPECT_EQ(fired(judge_of("G1 X5 F600", record("G1 X4.9875 F600"))), Rules{});
  const Judgement judgement = judge_of("G1 X5 F600", record("G1 X4.975 F600"));
  ASSERT_EQ(fired(judgement), Rules{"position"});
  EXPECT_EQ(judgement.violations[0].motor, "X");
  EXPECT_EQ(judgement.violations[0].what, "ended at step 398, and the G-code at step 400");
}

TEST(Position, FiresWhenWordsWithNoSpacesAreReadAsOneNumber) {
  EXPECT_EQ(fired(judge_of("G0Y0X10", record("G0 Y0 X10"))), Rules{});
  EXPECT_EQ(fired(judge_of("G0Y0X10", record("G0 Y16"))), (Rules{"path", "position"}));
  EXPECT_THAT(fired(judge_of("G1X1E2", record("G1 X100"))), testing::Contains("position"));
}

TEST(Position, AFirmwareThatNeverMovesFails) {
  EXPECT_EQ(fired(judge_of("G1 X5", {})), (Rules{"path", "position"}));
  EXPECT_EQ(fired(judge_of(square, {})), Rules{"path"});
}

TEST(Position, IsNotJudgedWhereTheRunWasCutShort) {
  Rig rig;
  rig.send("G1 X5 F600");
  rig.load(record("G1 X2 F600"));
  const Judgement judgement = rig.finish(false);
  EXPECT_EQ(fired(judgement), Rules{});
  EXPECT_FALSE(judgement.ran_to_end);
  EXPECT_EQ(judgement.motors[motor_x].expected_steps, std::nullopt);
}

Judgement judge_homing_after(const std::string& first_move, std::size_t pressed = motor_x) {
  Rig rig;
  rig.send("G1 X5 Y5 F3000\nG28 X\nG1 X1");
  rig.load(record(first_move));
  rig.load(record("G1 X-9 F3000", {}, 500 * ms));
  rig.load(record("G1 X1 F3000", {}, 1000 * ms));
  rig.run_until(400 * ms);
  rig.judge.begin_homing(400 * ms);
  rig.run_until(900 * ms);
  const harness::Pin& endstop = rig.scenario.machine.endstops[pressed].homing_pin();
  const harness::PortEdge press{900 * ms, endstop.mask(), endstop.port, 0};
  rig.judge.on_edges({&press, 1});
  rig.judge.end_homing(900 * ms);
  return rig.finish();
}

TEST(Position, CountsFromHomingWhichIsLeftOutOfPulsesAndTime) {
  const Judgement judgement = judge_homing_after("G1 X5 Y5 F3000");
  EXPECT_EQ(fired(judgement), Rules{});
  EXPECT_EQ(judgement.motors[motor_x].figures.position_steps, 80);
  EXPECT_EQ(judgement.motors[motor_x].figures.pulses, 480);
  EXPECT_EQ(judgement.motors[motor_y].expected_steps, 400);
  EXPECT_NEAR(judgement.motion_s.value_or(0), 0.158 + 0.037, 0.008);
}

TEST(Position, HomingDoesNotHideAnEarlierError) {
  EXPECT_EQ(fired(judge_homing_after("G1 X4.975 Y5 F3000")), Rules{"position"});
}

TEST(Position, FiresWhenHomingEndsAndTheEndstopWasNeverPressed) {
  const Judgement judgement = judge_homing_after("G1 X5 Y5 F3000", motor_y);
  ASSERT_EQ(fired(judgement), Rules{"position"});
  EXPECT_EQ(judgement.violations[0].motor, "X");
  EXPECT_EQ(judgement.violations[0].line, 2);
}

TEST(FollowError, TwoStepsFromTheSharePassAndMoreFire) {
  const std::string job = "G1 X10 E1 F1200\nG1 X20 E2";
  const Judgement exact = judge_of(job, record(job));
  EXPECT_EQ(fired(exact), Rules{});
  EXPECT_LE(exact.max_follow_error_steps.value_or(9), 1);
  EXPECT_EQ(fired(judge_of(job, record("G1 X10 E1.0143 F1200\nG1 X20 E2"))), Rules{});
  const Judgement ahead = judge_of(job, record("G1 X10 E1.03 F1200\nG1 X20 E2"));
  ASSERT_EQ(fired(ahead), Rules{"follow_error"});
  EXPECT_EQ(ahead.violations[0].line, 1);
}

TEST(FollowError, ADriftOfAStepAMoveIsLeftToPosition) {
  std::string job = "G91\n";
  std::string ran = job;
  for (int round = 0; round < 6; ++round) {
    job += "G1 X2 E0.1 F900\nG1 E-1 F2400\nG1 Y2 F7800\nG1 E1 F2400\n";
    ran += "G1 X2 E0.1 F900\nG1 E-1 F2400\nG1 Y2 F7800\nG1 E1.00715 F2400\n";
  }
  EXPECT_EQ(fired(judge_of(job, record(ran))), Rules{"position"});
}

TEST(FollowError, FiresWhenTheExtruderIsTheFastestAndRunsFirst) {
  const Recording early = record("G1 E-2 F1200\nG1 X1");
  EXPECT_THAT(fired(judge_of("G1 X1 E-2 F1200", early)), testing::Contains("follow_error"));
}

TEST(FollowError, FiresWhenARetractIsLeftOutAndThePathIsStillFollowed) {
  const std::string job = "G1 X5 F1200\nG1 E-1\nG1 Y5\nG1 E0\nG1 X0";
  const Recording no_retract = record("G1 X5 F1200\nG4 P20\nG1 Y5\nG4 P20\nG1 X0");
  EXPECT_EQ(fired(judge_of(job, no_retract)), Rules{"follow_error"});
}

TEST(FollowError, FiresWhenTheExtruderTurnsWithNoMove) {
  EXPECT_EQ(fired(judge_of("", record("G1 E1 F1200\nG1 E0"))), Rules{"follow_error"});
}

TEST(Judge, KnowsTheLineOfEachMomentAndLeavesDwellsOutOfTheMotionTime) {
  const std::string job = "G1 X5 F600\nG4 P300\nG1 X10";
  Rig rig;
  rig.send(job);
  rig.load(record(job));
  rig.run_until(100 * ms);
  EXPECT_EQ(rig.judge.line(), 1);
  EXPECT_FALSE(rig.judge.idle());
  EXPECT_NEAR(rig.finish().motion_s.value_or(0), 1.004, 0.003);
  EXPECT_TRUE(rig.judge.idle());
  EXPECT_EQ(rig.judge.line_at(ms), std::nullopt);
  EXPECT_EQ(rig.judge.line_at(700 * ms), 1);
  EXPECT_EQ(rig.judge.line_at(900 * ms), 3);
}

TEST(Judge, ReadsInvertedPinsAndTheFallingEdge) {
  const Overrides inverted{"config.alpha_step_pin=2.0!", "config.alpha_dir_pin=0.5!",
                           "config.alpha_en_pin=0.4!", "driver.X.active_edge=falling"};
  const Judgement judgement = judge_of("G1 X-2", record("G1 X-2"), inverted);
  EXPECT_EQ(fired(judgement), Rules{});
  EXPECT_EQ(judgement.motors[motor_x].figures.position_steps, -160);
}

TEST(Judge, GivesTheCheckersViolationsWithTheirLine) {
  const Judgement judgement = judge_of(square, record(square), {"driver.Y.step_high_ns=2001"});
  ASSERT_EQ(fired(judgement), Rules{"step_high"});
  EXPECT_EQ(judgement.violations[0].line, 2);
  EXPECT_EQ(judgement.violations[0].count, 800);
}

}  // namespace
}  // namespace stepbench::test
