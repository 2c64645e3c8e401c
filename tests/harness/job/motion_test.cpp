// Where moves go, and how fast.
#include <cmath>
#include <numbers>

#include "tests/harness/job/reading.hpp"

namespace stepbench::harness {
namespace {

using std::numbers::pi;
using testing::HasSubstr;

TEST(Coordinates, StepsAreRoundedFromThePositionSoSmallMovesAddUp) {
  Reading printer;
  EXPECT_TRUE(printer.all<Move>("G91\nG1 X0.004").empty());
  EXPECT_EQ(printer.move("G1 X0.004").end_steps[motor_x], 1);
}

TEST(Coordinates, InchesScaleLengthsAndFeeds) {
  const Move move = Reading("mill").move("G20\nG1 X1 F30");
  EXPECT_THAT(move.end, is_at(25.4, 0, 0));
  EXPECT_DOUBLE_EQ(move.feed_mm_s, 12.7);
}

TEST(Coordinates, G90AndG91AlsoSetTheExtrudersMode) {
  EXPECT_THAT(Reading().position("G91\nG1 X1 E1\nG1 X1 E1"), is_at(2, 0, 0, 2));
  EXPECT_THAT(Reading().position("M83\nG1 X1 E1\nG1 X1 E1"), is_at(1, 0, 0, 2));
  EXPECT_THAT(Reading().position("M83\nG90\nG1 X1 E1\nG1 X1 E1"), is_at(1, 0, 0, 1));
}

TEST(Coordinates, G92RenamesThePlaceAndMovesNothing) {
  Reading printer;
  EXPECT_THAT(printer.position("G1 X10 E5\nG92 X0 E0\nG1 X1 E1"), is_at(11, 0, 0, 6));
  EXPECT_THAT(printer.position("G92.1\nG1 X1"), is_at(1, 0, 0, 6));
}

TEST(Coordinates, WorkOffsetsAddAndG53LeavesThemOutForOneLine) {
  Reading mill("mill");
  EXPECT_THAT(mill.position("G10 L2 P2 X10 Y20\nG0 X1 Y1"), is_at(1, 1, 0));
  EXPECT_THAT(mill.position("G55 G0 X1 Y1"), is_at(11, 21, 0));
  EXPECT_THAT(mill.position("G53 G0 X2"), is_at(2, 21, 0));
  EXPECT_THAT(mill.position("G10 L20 P0 X5\nG0 X6"), is_at(3, 21, 0));
  EXPECT_THAT(mill.position("G91\nM30\nG0 X6"), is_at(6, 21, 0));
}

TEST(Coordinates, M92KeepsThePositionAndM221ScalesNewExtrusion) {
  EXPECT_EQ(Reading().steps("G1 X10\nM92 X160\nG1 X11")[motor_x], 800 + 160);
  EXPECT_THAT(Reading().position("G1 E2\nM221 S50\nG1 E4"), is_at(0, 0, 0, 3));
}

TEST(Coordinates, AfterAHaltTheToolIsWhereTheMotorsStopped) {
  Reading printer;
  printer.run("G1 X10");
  printer.reader().halt({400});
  EXPECT_THAT(printer.position("G91\nG1 X1"), is_at(6, 0, 0));
  printer.reader().reset({480});
  EXPECT_EQ(printer.steps("G1 X1\nG1 X1")[motor_x], 560);
}

TEST(Homing, G28HomesTheNamedAxesAndRestartsTheirCounts) {
  Reading printer;
  const JobLine line = printer.run("G1 X5 Y5 Z5\nG28 X0");
  EXPECT_TRUE(line.homes);
  EXPECT_THAT(printer.reader().position(), is_at(0, 5, 5));
  EXPECT_EQ(printer.steps("G28"), Steps{});
}

TEST(Homing, InGrblModeG28ParksAndDollarHHomes) {
  Reading mill("mill", {"config.grbl_mode=true"});
  EXPECT_THAT(mill.move("G0 X5 Y5 Z5\nG28").end, is_at(0, 0, 5));
  EXPECT_TRUE(mill.run("$h").homes);
}

TEST(Kinematics, CoreXyTurnsBothMotorsForOneAxis) {
  EXPECT_EQ(Reading("corexy").steps("G1 X10"), (Steps{800, 800}));
  EXPECT_EQ(Reading("corexy").steps("G1 Y10"), (Steps{800, -800}));
}

TEST(Kinematics, ADeltasCarriagesFollowItsArms) {
  Reading delta("delta");
  EXPECT_THAT(delta.position("G28"), is_at(0, 0, 300));
  EXPECT_EQ(delta.steps("G1 Z290"), (Steps{-1000, -1000, -1000}));
  const Move move = delta.move("G1 Y50 F3000");
  const double rise_mm = std::sqrt(250.0 * 250 - 74 * 74) - std::sqrt(250.0 * 250 - 124 * 124);
  EXPECT_NEAR(move.end_steps[motor_z], -1000 + rise_mm * 100, 1);
  EXPECT_EQ(move.pieces, 100U);
  EXPECT_THAT(move.settings->position_at(move.end_steps),
              testing::Pointwise(testing::DoubleNear(0.02), move.end));
  EXPECT_THAT(delta.refusal("G1 X300"), HasSubstr("out of the delta's reach"));
}

TEST(Kinematics, TheRotaryAxisIsInDegreesEvenUnderG20) {
  Reading mill("mill", {"config.delta_step_pin=2.3", "config.delta_dir_pin=0.22",
                        "config.delta_steps_per_mm=10"});
  const Move move = mill.move("G20\nG1 A90");
  EXPECT_EQ(move.end_steps[motor_a], 900);
  EXPECT_TRUE(move.solo);
}

TEST(Arcs, AnArcBackToItsStartIsAFullCircle) {
  const Move circle = Reading("mill").move("G0 X50.3 Y20.7\nG2 X50.3 Y20.7 I0.125");
  EXPECT_NEAR(circle.length_mm, 2 * pi * 0.125, 1e-9);
  EXPECT_THAT(circle.point_at(0.25), is_at(50.425, 20.825, 0));
}

TEST(Arcs, ANegativeRadiusTakesTheLongWayRound) {
  EXPECT_NEAR(Reading("mill").move("G2 X10 Y10 R10").length_mm, 5 * pi, 1e-9);
  EXPECT_NEAR(Reading("mill").move("G2 X10 Y10 R-10").length_mm, 15 * pi, 1e-9);
}

TEST(Arcs, EachPlaneTurnsClockwiseSeenFromItsThirdAxis) {
  EXPECT_THAT(Reading("mill").move("G17 G2 X10 I5").point_at(0.5), is_at(5, 5, 0));
  EXPECT_THAT(Reading("mill").move("G18 G2 X10 I5").point_at(0.5), is_at(5, 0, -5));
  EXPECT_THAT(Reading("mill").move("G19 G2 Y10 J5").point_at(0.5), is_at(0, 5, 5));
}

TEST(Arcs, AHelixSinksEvenlyOverItsTurns) {
  const Move helix = Reading("mill").move("G3 Z-2 I5 P2");
  EXPECT_NEAR(helix.length_mm, std::hypot(20 * pi, 2), 1e-9);
  EXPECT_THAT(helix.point_at(0.25), is_at(10, 0, -0.5));
}

TEST(Arcs, ChordsAreTheFewestThatStayWithinTheArcError) {
  const double chords = Reading("mill").move("G2 I10").pieces;
  EXPECT_LE(10 * (1 - std::cos(pi / chords)), 0.01);
  EXPECT_GT(10 * (1 - std::cos(pi / (chords - 1))), 0.01);
}

TEST(Arcs, AnEndALittleOffTheCircleIsAWarningAndFarOffARefusal) {
  EXPECT_THAT(Reading("mill").survey("G2 X20.01 I10\n").warnings, testing::IsEmpty());
  EXPECT_THAT(Reading("mill").survey("G2 X20.5 I10\n").warnings,
              testing::ElementsAre(HasSubstr("job:1: an arc ends off its circle")));
  EXPECT_THAT(Reading("mill").refusal("G2 X25 I10"), HasSubstr("relative to the start"));
  EXPECT_THAT(Reading("mill").refusal("G2 X25 R10"), HasSubstr("too far for a radius"));
  EXPECT_THAT(Reading("mill").refusal("G2 X25"), HasSubstr("no radius"));
  EXPECT_THAT(Reading("mill").refusal("G2 I10 P100000"), HasSubstr("1000000 chords"));
}

TEST(Speeds, FWithG0SetsTheSeekRateAndFAloneTheFeedRate) {
  Reading printer;
  printer.run("G0 F1200\nF600");
  EXPECT_DOUBLE_EQ(printer.move("X1").speed_mm_s, 20);
  EXPECT_DOUBLE_EQ(printer.move("G1 X2").speed_mm_s, 10);
  EXPECT_DOUBLE_EQ(printer.move("M220 S50\nG1 X3").speed_mm_s, 5);
}

TEST(Speeds, EachAxisAndMotorScalesTheWholeMove) {
  EXPECT_DOUBLE_EQ(Reading().move("M203 X30\nG1 X3 Y4 F30000").speed_mm_s, 50);
  EXPECT_DOUBLE_EQ(Reading().move("M203 E10\nG1 X10 E5 F30000").speed_mm_s, 20);
  EXPECT_DOUBLE_EQ(Reading().move("M204 S1000 Y400\nG1 X3 Y4").acceleration_mm_s2, 500);
}

TEST(IdealTime, AMoveIsATrapezoidOrATriangle) {
  EXPECT_NEAR(Reading().survey("M204 S1000\nG1 X100 F6000\n").ideal_s, 1.1, 1e-9);
  EXPECT_NEAR(Reading().survey("M204 S1000\nG1 X2.5 F6000\n").ideal_s, 0.1, 1e-9);
}

TEST(IdealTime, ALineInThousandsOfPiecesTakesAsLongAsTheWhole) {
  std::string job = "M204 S100\nG91\nF6000\n";
  for (int i = 0; i < 8000; ++i) job += "G1 X0.025\n";
  EXPECT_NEAR(Reading().survey(job).ideal_s, 3, 1e-6);
}

TEST(IdealTime, TheMotionRestsAtAWaitOrUnderG61ButNotAtAFan) {
  const auto seconds = [](const std::string& mode, const std::string& between) {
    return Reading()
        .survey("M204 S1000\n" + mode + "\nG1 X50 F6000\n" + between + "\nG1 X100")
        .ideal_s;
  };
  EXPECT_NEAR(seconds("G64", "M106"), 1.1, 1e-9);
  EXPECT_NEAR(seconds("G64", "G4 P0"), 1.1, 1e-9);
  EXPECT_NEAR(seconds("G64", "G4 P500"), 1.2, 1e-9);
  EXPECT_NEAR(seconds("G64", "M400"), 1.2, 1e-9);
  EXPECT_NEAR(seconds("G61", ""), 1.2, 1e-9);
}

TEST(IdealTime, ARightAngleIsTakenAtTheJunctionSpeed) {
  const double corner = std::sqrt(1000 * 0.05 / (std::sqrt(2.0) - 1));
  const double saved_s = 0.1 - (100 - corner) * (100 - corner) / (1000 * 100);
  EXPECT_NEAR(Reading().survey("M204 S1000\nG1 X50 F6000\nG1 Y50\n").ideal_s, 1.2 - saved_s, 1e-9);
}

}  // namespace
}  // namespace stepbench::harness
