#include <gmock/gmock.h>

#include "tests/harness/checks/rig.hpp"

namespace stepbench::test {
namespace {

using harness::Judgement;

TEST(Speed, FourPercentOverTheFeedPassesAndSevenFires) {
  EXPECT_EQ(fired(judge_of("G1 X20 F6000", record("G1 X20 F6240"))), Rules{});
  const Judgement judgement = judge_of("G1 X20 F6000", record("G1 X20 F6420"));
  ASSERT_EQ(fired(judgement), Rules{"speed"});
  EXPECT_EQ(judgement.violations[0].count, 1);
  EXPECT_NEAR(judgement.violations[0].measured.value_or(0), 107, 1);
  EXPECT_NEAR(judgement.violations[0].limit.value_or(0), 100, 0.01);
}

TEST(Speed, AMotorGetsNoPercentageOverItsOwnLimit) {
  const std::string job = "G1 Z1 F3000";
  EXPECT_EQ(fired(judge_of(job, record(job))), Rules{});
  const Judgement judgement =
      judge_of(job, record(job, {"config.gamma_max_rate=310", "config.z_axis_max_speed=310"}));
  ASSERT_EQ(fired(judgement), Rules{"speed"});
  EXPECT_EQ(judgement.violations[0].motor, "Z");
}

TEST(Speed, AShortSlowMoveBetweenFastOnesKeepsItsOwnFeed) {
  const std::string job = "G1 X10 F6000\nG1 X10.4 F1200\nG1 X20 F6000";
  EXPECT_EQ(fired(judge_of(job, record(job))), Rules{});
  EXPECT_EQ(fired(judge_of(job, record("G1 X20 F6000"))), Rules{"speed"});
}

TEST(Speed, IsMeasuredRightlyOnOtherChordsThanOurs) {
  const auto arc = [](const std::string& feed) { return "G2 X0 Y0 I0.7 J0.2 P2 F" + feed; };
  for (const std::string error_mm : {"0.001", "0.004", "0.01", "0.013"}) {
    const Overrides firmware{"machine=mill", "config.mm_max_arc_error=" + error_mm};
    EXPECT_EQ(fired(judge_of(arc("400"), record(arc("400"), firmware), {"machine=mill"})), Rules{});
    EXPECT_EQ(fired(judge_of(arc("400"), record(arc("480"), firmware), {"machine=mill"})),
              Rules{"speed"});
  }
}

TEST(Speed, StepsSlowerThanAWindowPass) {
  const std::string job = "G1 X0.1 Y0.05 F1\nG1 X0.2 F20";
  EXPECT_EQ(fired(judge_of(job, record(job))), Rules{});
}

TEST(Acceleration, TwentyPercentOverPassesAndFortyFires) {
  const std::string job = "G1 X40 F12000";
  EXPECT_EQ(fired(judge_of(job, record(job, {"config.acceleration=3600"}))), Rules{});
  const Judgement judgement = judge_of(job, record(job, {"config.acceleration=4200"}));
  ASSERT_EQ(fired(judgement), Rules{"acceleration"});
  EXPECT_EQ(judgement.violations[0].count, 2);
  EXPECT_NEAR(judgement.violations[0].measured.value_or(0), 4200, 250);
}

TEST(Acceleration, ALimitSetByTheJobHolds) {
  EXPECT_EQ(fired(judge_of("M204 S500\nG1 X20 F6000", record("G1 X20 F6000"))),
            Rules{"acceleration"});
}

TEST(Acceleration, FiresWhenTheSpeedLeapsAfterTheQueueRanDry) {
  const std::string job = "G1 X10 F6000\nG1 X20";
  Recording recording = record(job);
  recording.delay_after(recording.move_ends[0], 40 * ms);
  EXPECT_THAT(fired(judge_of(job, recording)), testing::Contains("acceleration"));
  EXPECT_EQ(fired(judge_of(job, record("G1 X10 F6000\nG4 P40\nG1 X20"))), Rules{});
}

TEST(Acceleration, FiresWhenTheLastMoveEndsAtSpeed) {
  Recording recording = record("G1 X10 F6000\nG1 X20");
  recording.cut_steps_after(recording.move_ends[0]);
  EXPECT_EQ(fired(judge_of("G1 X10 F6000", recording)), Rules{"acceleration"});
}

TEST(Acceleration, FiresOnAJoltBetweenAlmostCollinearMoves) {
  const std::string start = "G1 Y9 F9000\nG1 X0.05 Y9.9\nG1 X0.1 Y10.24\n";
  Recording recording = record(start + "G1 Y55");
  EXPECT_EQ(fired(judge_of(start + "G1 Y55", recording)), Rules{});

  // The last move starts from rest, though the one before it ended at speed.
  const Cycles junction = recording.move_ends[2];
  recording.cut_steps_after(junction);
  for (const Step& step : record("G1 Y44.7625 F9000", {}, junction).steps) {
    recording.steps.push_back(step);
  }
  EXPECT_THAT(fired(judge_of(start + "G1 Y55", recording)), testing::Contains("acceleration"));
}

TEST(Acceleration, ACornerMayDoWhatJunctionDeviationAllowsAndNoMore) {
  const std::string job = "G1 X10 F6000\nG1 Y10";
  EXPECT_EQ(fired(judge_of(job, record(job))), Rules{});
  const Recording unbraked = record(job, {"config.junction_deviation=2"});
  const Judgement judgement = judge_of(job, unbraked);
  ASSERT_EQ(fired(judgement), Rules{"acceleration"});
  EXPECT_EQ(judgement.violations[0].line, 2);
  EXPECT_NEAR(judgement.violations[0].limit.value_or(0), 19, 0.1);
  EXPECT_EQ(fired(judge_of(job, unbraked, {"config.junction_deviation=2"})), Rules{});
}

TEST(Acceleration, AMoveOfZAloneHasItsOwnJunctionDeviationAfterAnArc) {
  const std::string moves = "G2 X4 Y4 R8 F6000\nG1 Z5";
  const Overrides delta{"machine=delta"};
  const Recording recording = record("M205 X0.05 Z1\n" + moves, delta);
  EXPECT_EQ(fired(judge_of("M205 X0.05 Z1\n" + moves, recording, delta)), Rules{});
  EXPECT_EQ(fired(judge_of("M205 X0.05 Z0\n" + moves, recording, delta)), Rules{"acceleration"});
}

TEST(StepGap, AHoleBetweenBlocksFiresAndAnIntervalOfTwiceItsNeighboursPasses) {
  const std::string job = "G1 X10 Y10 F9000\nG1 X40 Y38 F24000";
  const auto with_delay = [&](Cycles delay) {
    Recording recording = record(job);
    recording.delay_after(recording.move_ends[0], delay);
    return judge_of(job, recording);
  };
  // The steps there are 118 us apart.
  EXPECT_EQ(fired(with_delay(0)), Rules{});
  EXPECT_EQ(fired(with_delay(118 * us)), Rules{});
  const Judgement judgement = with_delay(135 * us);
  ASSERT_EQ(fired(judgement), Rules{"step_gap"});
  EXPECT_EQ(judgement.violations[0].motor, "X");
  EXPECT_EQ(judgement.violations[0].line, 2);
  EXPECT_NEAR(judgement.violations[0].measured.value_or(0), 249, 3);
}

TEST(StepGap, TheFastestMotorMayDifferFromPieceToPieceOfACutLine) {
  const Overrides cut{"config.mm_per_line_segment=0.3"};
  const std::string job = "G1 X3.01 Y3.005 F9000\nG1 X0.004 Y0.012\nG1 X2.507 Y2.503";
  EXPECT_EQ(fired(judge_of(job, record(job, cut), cut)), Rules{});
}

TEST(StepGap, AWaitAtAStopOrAReversalIsNoHole) {
  const std::string job = "G1 X5 F6000\nG1 X10\nG1 X0";
  EXPECT_EQ(fired(judge_of(job, record("G1 X5 F6000\nG4 P9\nG1 X10\nG4 P9\nG1 X0"))), Rules{});
}

}  // namespace
}  // namespace stepbench::test
