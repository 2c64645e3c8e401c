#include <cmath>

#include "core/motion/geometry.hpp"
#include "tests/core/rig.hpp"

namespace stepbench::test {
namespace {

double motion_seconds(const Rig& rig) {
  return seconds(rig.last_pulse() - rig.pulses(axis_x).front().time);
}

std::int32_t furthest(const std::vector<Pulse>& pulses, int sign) {
  std::int32_t most = 0;
  for (const Pulse& pulse : pulses) most = std::max(most, sign * pulse.position);
  return sign * most;
}

TEST(Toolpath, APrintingMoveTakes47BytesOfQueue) {
  Rig rig("printer");
  rig.run("G1 X10 Y3 E0.5 F3000");
  const auto records = rig.records();
  ASSERT_EQ(records.size(), 2U);
  EXPECT_EQ(records[0].size() + records[1].size(), 47U);
}

TEST(Toolpath, MovesTooShortForAStepAddUp) {
  Rig rig("printer");
  rig.send("G91");
  for (int count = 0; count < 100; ++count) rig.send("G1 X0.001");
  rig.send("M400");
  EXPECT_EQ(rig.pulses(axis_x).size(), 8U);
}

TEST(Toolpath, AFollowTooLongForOneRecordIsSplitWithNoStop) {
  Rig rig("printer");
  rig.run("G1 X1000 E500 F6000");
  EXPECT_EQ(rig.position(), (Steps{80'000, 0, 0, 70'000, 0}));
  EXPECT_NEAR(motion_seconds(rig), 10.1, 0.01);
}

TEST(Toolpath, ASoloTooLongForOneRecordIsSplitWithNoStop) {
  Rig rig("printer");
  rig.run("G1 E500 F3000");
  const std::vector<Pulse> pulses = rig.pulses(axis_e);
  ASSERT_EQ(pulses.size(), 70'000U);
  EXPECT_NEAR(seconds(pulses.back().time - pulses.front().time), 10.095, 0.005);
}

TEST(Toolpath, ASmallFullCircleAwayFromTheOriginIsNotSkipped) {
  Rig rig("printer");
  rig.run("G0 X50 Y30\nG2 X50 Y30 I0.125 J0");
  EXPECT_EQ(furthest(rig.pulses(axis_x), 1), 4020);
  EXPECT_EQ(rig.position(), (Steps{4000, 2400}));
}

TEST(Toolpath, ArcsTurnTheRightWayInEachPlaneAndForm) {
  struct Case {
    const char* lines;
    std::size_t bulging;
    double bulge_mm;
  };
  for (const Case& arc :
       {Case{"G2 X2 I1", axis_y, 1}, Case{"G3 X2 I1", axis_y, -1}, Case{"G2 X6 R5", axis_y, 1},
        Case{"G2 X6 R-5", axis_y, 9}, Case{"G3 X6 R5", axis_y, -1},
        Case{"G18 G2 X2 I1", axis_z, -1}, Case{"G19 G2 Y2 J1", axis_z, 1}}) {
    Rig rig("printer");
    rig.run(arc.lines);
    const double reached = furthest(rig.pulses(arc.bulging), arc.bulge_mm < 0 ? -1 : 1) /
                           rig.settings.motors[arc.bulging].steps_per_mm;
    EXPECT_NEAR(reached, arc.bulge_mm, 0.02) << arc.lines;
  }
}

TEST(Toolpath, AHelixMakesAllItsTurns) {
  Rig rig("printer");
  rig.run("G2 Z1 I5 P3");
  EXPECT_NEAR(rig.pulses(axis_x).size(), 3 * 1600, 6);
  EXPECT_EQ(rig.position(), (Steps{0, 0, 1600}));
}

TEST(Toolpath, ExactStopEndsEachMoveAtRest) {
  const auto time_with = [](const std::string& mode) {
    Rig rig("printer");
    rig.run(mode + "\nG1 X10 F6000\nX20\nX30");
    return motion_seconds(rig);
  };
  EXPECT_NEAR(time_with("G61") - time_with("G64"), 2 * 100.0 / 3000, 0.001);
}

TEST(Toolpath, CoreXyDrivesBothBelts) {
  Rig rig("corexy");
  rig.run("G1 X10 Y4");
  const double per_mm = rig.settings.motors[axis_x].steps_per_mm;
  EXPECT_EQ(rig.position()[axis_x], 14 * per_mm);
  EXPECT_EQ(rig.position()[axis_y], 6 * per_mm);
  EXPECT_THAT(rig.ask("M114.2"), HasSubstr("X:10.0000 Y:4.0000"));
}

TEST(Toolpath, ADeltasPositionComesBackFromItsSteps) {
  const core::settings::Block settings = settings_of("delta");
  const core::motion::Geometry geometry(settings);
  for (const core::motion::Position& point :
       {core::motion::Position{0, 0, 0}, {60, -20, 5}, {-70, 45, 200}, {3, 90, -4}}) {
    const auto travel = geometry.travel_at(point);
    ASSERT_TRUE(travel);
    const core::motion::Position back = geometry.position_of(geometry.steps_at(*travel));
    for (std::size_t axis = 0; axis < 3; ++axis) EXPECT_NEAR(back[axis], point[axis], 0.03);
  }
}

TEST(Toolpath, APointOutOfADeltasReachIsRefusedWithNoStep) {
  Rig rig("delta");
  EXPECT_EQ(rig.ask("G1 X900"), "Error: the move is out of the machine's reach");
  EXPECT_EQ(rig.last_pulse(), 0U);
}

TEST(Toolpath, AStepRateThatTheInterruptCannotMakeIsCappedWithAWarning) {
  Rig rig("printer", {{"alpha_steps_per_mm", "3200"}});
  const std::string said = rig.ask("G1 X20 F30000");
  EXPECT_THAT(said + rig.ask("M400"), HasSubstr("Warning: speed capped, because X"));
  EXPECT_EQ(rig.position()[axis_x], 64'000);
  EXPECT_THAT(rig.told.rules(), IsEmpty());
}

TEST(Toolpath, TheSmallestQueueStillRunsEveryKindOfMove) {
  core::settings::Block settings = settings_of("printer");
  settings.queue_bytes = core::settings::min_queue_bytes;
  settings.checksum = checksum_of(settings);
  Rig rig(settings);
  rig.run("G1 X5 E1\nM106 S100\nG10\nG2 X7 I1\nG11\nM107");
  EXPECT_EQ(rig.position(), (Steps{560, 0, 0, 140}));
}

}  // namespace
}  // namespace stepbench::test
