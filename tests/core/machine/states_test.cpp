#include <fmt/core.h>

#include "tests/core/rig.hpp"

namespace stepbench::test {
namespace {

using testing::StartsWith;

TEST(States, TheStatusSaysWhatTheMachineIsDoingAndWhere) {
  Rig rig("printer");
  EXPECT_EQ(rig.poke("?"),
            "<Idle|MPos:0.0000,0.0000,0.0000|WPos:0.0000,0.0000,0.0000|F:4000.0,100.0>\n");
  rig.send("G92 Y5\nG1 X10 F600");
  rig.wait(500 * ms);
  const std::string status = rig.poke("?");
  EXPECT_THAT(status, StartsWith("<Run|MPos:4.9"));
  EXPECT_THAT(status, HasSubstr(",5.0000,0.0000|F:600.0,600.0,100.0>"));
  EXPECT_EQ(rig.ask("M114"), "ok C: X:10.0000 Y:5.0000 Z:0.0000 E:0.0000");
  EXPECT_THAT(rig.ask("M115"), StartsWith("FIRMWARE_NAME:stepbench"));
}

TEST(States, AFeedHoldBrakesAndResumesWithNoLostStep) {
  Rig rig("printer");
  rig.send("G1 X100 Y30 E5 F6000");
  rig.wait(300 * ms);
  const Cycles held = rig.board.now();
  rig.poke("!", 500 * ms);
  EXPECT_NEAR(seconds(rig.last_pulse() - held), 100.0 / 3000, 0.003);
  EXPECT_THAT(rig.poke("?"), StartsWith("<Hold|"));
  rig.board.send("~");
  rig.send("M400");
  EXPECT_EQ(rig.position(), (Steps{8000, 2400, 0, 700}));
}

TEST(States, CtrlXCutsStepsAndOutputsEvenWithAFullQueue) {
  Rig rig("printer");
  rig.send("M104 S200\nM106\nG91");
  for (int count = 0; count < 97; ++count) rig.send("G1 X10 F600");
  EXPECT_EQ(rig.poke("G1 X10\nG1 Y10\n", 100 * ms), "");
  const Cycles arrived = rig.board.send("\x18");
  EXPECT_THAT(rig.poke({}, 100 * ms), StartsWith("HALTED"));
  EXPECT_LT(rig.told.edges.back().time, arrived + 200 * us);
  EXPECT_FALSE(rig.told.level_of(2, 7));
  EXPECT_FALSE(rig.told.level_of(2, 6));
  EXPECT_THAT(rig.poke("?"), StartsWith("<Alarm|"));
  EXPECT_EQ(rig.ask("G1 X1"), "!!");

  EXPECT_THAT(rig.ask("M999"), testing::EndsWith("\nok"));
  EXPECT_THAT(rig.ask("M114"), HasSubstr(fmt::format("X:{:.4f}", rig.position()[axis_x] / 80.0)));
  rig.run("G90 G1 X3");
  EXPECT_EQ(rig.position(), (Steps{240}));
}

TEST(States, AHaltDuringHomingLeavesThePositionRight) {
  Rig rig("printer");
  rig.run("G0 X6");
  rig.poke("G28 X\n", 50 * ms);
  rig.poke("\x18");
  ASSERT_LT(rig.position()[axis_x], 480);
  rig.ask("M999");
  rig.run("G0 X10");
  EXPECT_EQ(rig.position(), (Steps{800}));
}

TEST(States, NothingOnTheLineOfAnM112Runs) {
  Rig rig("printer");
  rig.ask("M112 G2 I50");
  rig.wait(100 * ms);
  rig.ask("$X");
  rig.send("M400");
  EXPECT_EQ(rig.last_pulse(), 0U);
}

TEST(States, AHaltEndsAWaitForTemperature) {
  Rig rig("printer");
  EXPECT_EQ(rig.poke("M109 S200\n", second), "");
  rig.poke("\x18");
  rig.ask("M999");
  EXPECT_THAT(rig.ask("M105"), HasSubstr("/0.0 @0 B:"));
}

TEST(States, AResetBringsBackTheStoredSettings) {
  Rig rig("printer");
  rig.send("M92 X10\nreset");
  EXPECT_THAT(rig.poke({}, 200 * ms), HasSubstr("stepbench"));
  rig.run("G1 X1");
  EXPECT_EQ(rig.position(), (Steps{80}));
}

TEST(States, WithDamagedSettingsNothingMovesAndEveryLineSaysWhy) {
  core::settings::Block settings = settings_of("printer", {{"uart0.baud_rate", "115200"}});
  settings.motors[axis_x].steps_per_mm = 81;
  Rig rig(settings);
  EXPECT_THAT(rig.ask("M999"), HasSubstr("the settings are damaged"));
  EXPECT_THAT(rig.ask("G1 X1"), HasSubstr("the settings are damaged"));
  EXPECT_EQ(rig.last_pulse(), 0U);
}

}  // namespace
}  // namespace stepbench::test
