#include "tests/core/rig.hpp"

namespace stepbench::test {
namespace {

// The duty that the only PWM output has at that time.
double duty_at(const Rig& rig, Cycles time) {
  double duty = 0;
  for (const harness::PwmChange& change : rig.told.pwm) {
    if (change.time <= time) duty = change.high_share;
  }
  return duty;
}

double duty_at_pulse(const Rig& rig, std::size_t index) {
  return duty_at(rig, rig.pulses(axis_x).at(index).time - us);
}

// The line stands between two moves in one direction.
void expect_at_the_boundary(Rig& rig, const std::string& line,
                            const std::function<Cycles()>& acted) {
  rig.run("G1 X10 F1200\n" + line + "\nG1 X20");
  const std::vector<Pulse> x = rig.pulses(axis_x);
  const std::size_t last = x.size() / 2 - 1;
  EXPECT_GE(acted(), x[last].time);
  EXPECT_LE(acted(), x[last].time + 50 * us);
  EXPECT_NEAR(x[last + 1].time - x[last].time, x[last].time - x[last - 1].time, us);
}

TEST(Tools, AFanActsAtItsPlaceAndDoesNotSlowTheMotion) {
  Rig rig("printer");
  expect_at_the_boundary(rig, "M106 S20", [&] { return rig.told.times_of(2, 6, true).at(0); });
}

TEST(Tools, ABeepActsAtItsPlaceAndDoesNotSlowTheMotion) {
  Rig rig("printer", {{"beeper.pin", "1.31"}});
  expect_at_the_boundary(rig, "G123 S2", [&] { return rig.told.times_of(1, 31, true).at(0); });
  const std::vector<Cycles> rises = rig.told.times_of(1, 31, true);
  EXPECT_NEAR(seconds(rises.at(101) - rises.at(1)), 100 / 2000.0, 1e-5);
  rig.run("G123 S0");
  const std::size_t edges = rig.told.edges.size();
  rig.wait(10 * ms);
  EXPECT_EQ(rig.told.edges.size(), edges);
  EXPECT_FALSE(rig.told.level_of(1, 31));
}

TEST(Tools, ASpindleActsAtItsPlaceAndDoesNotSlowTheMotion) {
  Rig rig("mill");
  const std::string half = std::to_string(rig.settings.spindle.max_rpm / 2);
  expect_at_the_boundary(rig, "M3 S" + half, [&] { return rig.told.pwm.back().time; });
  EXPECT_DOUBLE_EQ(rig.told.pwm.back().high_share, 0.5);
  rig.run("M5");
  EXPECT_EQ(rig.told.pwm.back().high_share, 0);
  rig.run("M3");
  EXPECT_DOUBLE_EQ(rig.told.pwm.back().high_share, 0.5);
}

TEST(Tools, AFansPinIsOnForItsShareOfTheTime) {
  Rig rig("printer");
  rig.send("M106 S51\nG4 P1000\nM107");
  EXPECT_NEAR(rig.told.times_of(2, 6, true).size(), 200, 1);
  EXPECT_FALSE(rig.told.level_of(2, 6));
}

TEST(Tools, TheLaserFollowsTheSpeedAndIsDarkOnRapidsAndAtRest) {
  Rig rig("laser", {{"laser_module_maximum_s_value", "1"},
                    {"alpha_steps_per_mm", "80"},
                    {"acceleration", "1000"}});
  rig.run("G1 X20 F6000 S0.5\nG0 X40 F6000\nG1 X60");
  EXPECT_NEAR(duty_at_pulse(rig, 100), 0.25, 0.002);
  EXPECT_DOUBLE_EQ(duty_at_pulse(rig, 1599), 0.5);
  EXPECT_EQ(duty_at_pulse(rig, 1600), 0);
  EXPECT_EQ(duty_at_pulse(rig, 3199), 0);
  EXPECT_DOUBLE_EQ(duty_at_pulse(rig, 3200), 0.5);
  EXPECT_EQ(duty_at(rig, rig.last_pulse() + 10 * us), 0);
}

TEST(Tools, TheLaserKeepsItsPowerWhileItIsDisarmed) {
  Rig rig("laser", {{"laser_module_maximum_s_value", "1"}, {"alpha_steps_per_mm", "80"}});
  rig.run("G1 X10 F600 S0.5\nM5\nG1 X20\nM3\nG1 X30");
  EXPECT_EQ(duty_at_pulse(rig, 1200), 0);
  EXPECT_DOUBLE_EQ(duty_at_pulse(rig, 2000), 0.5);
}

TEST(Tools, ARetractLiftsZUntilItsRecoveryOrAMoveOfZ) {
  Rig rig("printer", {{"extruder.hotend.retract_zlift_length", "0.5"}});
  rig.run("G10\nG0 X1");
  EXPECT_EQ(rig.position(), (Steps{80, 0, 800, -420}));
  rig.run("G11\nG11");
  EXPECT_EQ(rig.position(), (Steps{80}));
  rig.run("G10\nG0 Z1\nG11");
  EXPECT_EQ(rig.position(), (Steps{80, 0, 1600}));
}

TEST(Tools, MotorsAreDisabledOnlyAfterTheirLastStep) {
  Rig rig("printer");
  rig.send("G1 X5 Y5 F600\nM84 X");
  EXPECT_GT(rig.told.times_of(0, 4, true).back(), rig.last_pulse());
  EXPECT_TRUE(rig.told.level_of(0, 4));
  EXPECT_FALSE(rig.told.level_of(0, 10));
}

}  // namespace
}  // namespace stepbench::test
