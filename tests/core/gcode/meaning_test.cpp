#include "tests/core/rig.hpp"

namespace stepbench::test {
namespace {

Steps position_after(const std::string& lines) {
  Rig rig("printer");
  rig.run(lines);
  return rig.position();
}

// Of X, in the middle of its last 10 mm.
double speed_mm_s_in(const std::string& lines) {
  Rig rig("printer");
  rig.run(lines);
  const std::vector<Pulse> pulses = rig.pulses(axis_x);
  return 1 / seconds(pulses.end()[-360].time - pulses.end()[-440].time);
}

TEST(Meaning, UnitsAndRelativeModes) {
  EXPECT_EQ(position_after("G20 G1 X1\nG21 G91 X1\nX1"), (Steps{2192}));
  EXPECT_EQ(position_after("G91\nG1 E1\nE1\nM82\nG1 X1 E3"), (Steps{80, 0, 0, 420}));
  EXPECT_EQ(position_after("M83\nG1 E1\nG90\nG1 E1"), (Steps{0, 0, 0, 140}));
}

TEST(Meaning, Offsets) {
  EXPECT_EQ(position_after("G10 L2 P2 X5\nG55 G0 X1"), (Steps{480}));
  EXPECT_EQ(position_after("G0 X3\nG10 L20 P1 X1\nG0 X0"), (Steps{160}));
  EXPECT_EQ(position_after("G0 X3\nG92 X0\nG0 X1"), (Steps{320}));
  EXPECT_EQ(position_after("G0 X3\nG92 X0\nG53 G0 X1\nY1"), (Steps{80, 80}));
  EXPECT_EQ(position_after("G0 X3\nG92 X0\nG92.1\nG0 X1"), (Steps{80}));
  EXPECT_EQ(position_after("G10 L2 P2 X5\nG55 G91\nM2\nG0 X1\nX1"), (Steps{80}));
}

TEST(Meaning, FlowAndStepsPerMillimetreHoldForLaterMoves) {
  EXPECT_EQ(position_after("G1 E1\nM221 S50\nG1 E3\nG92 E0\nG1 E2"), (Steps{0, 0, 0, 420}));
  EXPECT_EQ(position_after("G1 X1\nM92 X100\nG1 X2"), (Steps{180}));
}

TEST(Meaning, FeedAndSeekRatesAreApart) {
  EXPECT_NEAR(speed_mm_s_in("G1 F600\nG0 F1200\nG1 X10"), 10, 0.01);
  EXPECT_NEAR(speed_mm_s_in("G0 F1200\nF600\nG0 X10"), 20, 0.01);
  EXPECT_NEAR(speed_mm_s_in("G0 F1200\nF600\nG1 X10"), 10, 0.01);
}

TEST(Meaning, SettingsLimitTheSpeed) {
  EXPECT_NEAR(speed_mm_s_in("M220 S50\nG1 X10 F1200"), 10, 0.01);
  EXPECT_NEAR(speed_mm_s_in("M203 X7\nG1 X10 F1200"), 7, 0.01);
  EXPECT_NEAR(speed_mm_s_in("M203.1 X8\nG1 X10 F1200"), 8, 0.01);
  EXPECT_NEAR(speed_mm_s_in("M204 S10\nG1 X10 F6000"), 9.75, 0.02);
}

TEST(Meaning, ADwellIsInMillisecondsOrInGrblModeSeconds) {
  for (const bool grbl : {false, true}) {
    Rig rig("printer", {{"grbl_mode", grbl ? "true" : "false"}});
    const Cycles start = rig.board.now();
    rig.send("G4 P2 S1");
    EXPECT_NEAR(seconds(rig.board.now() - start), grbl ? 3 : 1.002, 0.0005);
  }
}

TEST(Meaning, InGrblModeG28Parks) {
  Rig rig("printer", {{"grbl_mode", "true"}});
  rig.run("G0 X5 Y5 Z1\nG28");
  EXPECT_EQ(rig.position(), (Steps{0, 0, 1600}));
}

TEST(Meaning, ARefusalLetsEarlierMovesEndAndStopsLaterOnes) {
  Rig rig("printer");
  rig.send("G1 X10 F600");
  EXPECT_EQ(rig.ask("G81 X5 Z-1"), "Error: G81 is not supported");
  EXPECT_EQ(rig.ask("G1 X20"), "!!");
  EXPECT_EQ(rig.position(), (Steps{800}));
}

TEST(Meaning, WhatCannotBeDoneIsRefusedWithItsCause) {
  for (const auto& [line, cause] : std::map<std::string, std::string>{{"G1 X1 F0", "F must be"},
                                                                      {"G1 A5", "no such axis"},
                                                                      {"G2 X9 I1", "no arc"},
                                                                      {"G1 Z9999999", "reach"},
                                                                      {"M204 S0", "out of range"},
                                                                      {"G10 L1 X1", "L2 or L20"}}) {
    Rig rig("printer");
    EXPECT_THAT(rig.ask(line), HasSubstr(cause)) << line;
  }
}

}  // namespace
}  // namespace stepbench::test
