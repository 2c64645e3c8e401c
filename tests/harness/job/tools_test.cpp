// What a job asks of the tools, and where it waits.
#include "tests/harness/job/reading.hpp"

namespace stepbench::harness {
namespace {

TEST(Laser, ItBurnsOnFeedMovesAtTheLastSAndIsDarkOnRapids) {
  Reading laser("laser");
  EXPECT_DOUBLE_EQ(laser.move("G1 X1 S0.5").laser_power, 0.5);
  EXPECT_EQ(laser.move("G0 X2").laser_power, 0);
  EXPECT_DOUBLE_EQ(laser.move("G1 X3").laser_power, 0.5);
  EXPECT_EQ(laser.move("S7\nG1 X4").laser_power, 1);
}

TEST(Laser, M5DisarmsItAndM3BringsBackTheSamePower) {
  Reading laser("laser");
  EXPECT_EQ(laser.move("G1 X1 S0.5\nM5\nG1 X2").laser_power, 0);
  EXPECT_DOUBLE_EQ(laser.move("M3\nG1 X3").laser_power, 0.5);
  laser.reader().halt({});
  EXPECT_EQ(laser.move("G1 X4").laser_power, 0);
}

TEST(Spindle, ItsDutyIsItsShareOfTheTopSpeed) {
  Reading mill("mill", {"config.spindle.max_rpm=10000"});
  EXPECT_DOUBLE_EQ(mill.output("M3 S2500"), 0.25);
  EXPECT_DOUBLE_EQ(mill.output("S20000"), 1);
  EXPECT_EQ(mill.output("M5"), 0);
  EXPECT_TRUE(mill.all<OutputChange>("S5000").empty());
  EXPECT_DOUBLE_EQ(mill.output("M3"), 0.5);
  EXPECT_EQ(mill.output("M30"), 0);
}

TEST(Switches, AChangeIsGivenOnlyWhenTheValueDiffers) {
  Reading printer;
  EXPECT_DOUBLE_EQ(printer.output("M106 S51"), 0.2);
  EXPECT_TRUE(printer.all<OutputChange>("M106 S51").empty());
  EXPECT_EQ(printer.output("M106"), 1);
  EXPECT_EQ(printer.output("M107"), 0);
}

TEST(Beeper, SIsTheToneInKilohertz) {
  Reading printer("printer", {"config.beeper.pin=1.31"});
  EXPECT_EQ(printer.output("G123 S2"), 2000);
  EXPECT_THAT(printer.refusal("G123 S2.5"), testing::HasSubstr("whole number"));
}

TEST(Heaters, M109WaitsAndTheTargetIsHeldToTheMaximum) {
  Reading printer;
  const SetHeater bed = printer.all<SetHeater>("M140 S60").at(0);
  EXPECT_EQ(printer.machine.outputs[bed.output].name, "bed");
  EXPECT_FALSE(bed.wait);
  const SetHeater hotend = printer.all<SetHeater>("M109 S900").at(0);
  EXPECT_EQ(hotend.target_c, 300);
  EXPECT_TRUE(hotend.wait);
}

TEST(LiveOutputs, LinesThatCanTurnOnAToolAreMarked) {
  EXPECT_TRUE(Reading().run("M104 S200").live_output);
  EXPECT_TRUE(Reading("mill").run("M3 S1000").live_output);
  EXPECT_TRUE(Reading("laser").run("G1 X1 S0.1").live_output);
  EXPECT_FALSE(Reading().run("M104 S0").live_output);
  EXPECT_FALSE(Reading("laser").run("G0 X1").live_output);
}

TEST(Retraction, G10RetractsAndLiftsOnceAndG11UndoesBoth) {
  Reading printer("printer", {"config.extruder.hotend.retract_zlift_length=0.5"});
  EXPECT_THAT(printer.position("G10\nG10"), is_at(0, 0, 0.5, -3));
  EXPECT_THAT(printer.position("G11\nG11"), is_at(0, 0, 0, 0));
  EXPECT_THAT(printer.position("G10\nG1 Z2\nG11"), is_at(0, 0, 2, 0));
}

TEST(Dwell, PIsInMillisecondsOrInGrblModeSeconds) {
  EXPECT_DOUBLE_EQ(Reading().all<Dwell>("G4 P500 S1").at(0).seconds, 1.5);
  EXPECT_DOUBLE_EQ(Reading("mill", {"config.grbl_mode=true"}).all<Dwell>("G4 P2").at(0).seconds, 2);
}

}  // namespace
}  // namespace stepbench::harness
