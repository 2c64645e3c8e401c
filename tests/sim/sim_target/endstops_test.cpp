#include "tests/sim/sim_target/core_on_board.hpp"

namespace stepbench::test {
namespace {

using Homing = CoreOnBoard;
using Limits = CoreOnBoard;

TEST_F(Homing, EachCarriageEndsOnItsSwitchFromWhereverItWas) {
  for (const char* machine : {"printer", "corexy"}) {
    power_on(machine);
    run({"G1 X33.3 Y7 Z2 F6000", "G28"});
    for (std::size_t axis = 0; axis < 3; ++axis) {
      EXPECT_NEAR(board->travel_mm(axis), -10, 1.01 / 80) << machine << ", axis " << axis;
    }
    EXPECT_THAT(ask("M114"), HasSubstr("X:0.0000 Y:0.0000 Z:0.0000"));
    EXPECT_THAT(ask("M119"), HasSubstr("X_min:1 Y_min:1 Z_min:1"));
    run({"G1 X5 Y1", "M400"});
    EXPECT_NEAR(board->travel_mm(0), -5, 1.01 / 80);
    EXPECT_THAT(ask("M119"), HasSubstr("X_min:0 Y_min:0 Z_min:1"));
    EXPECT_THAT(told.violations, IsEmpty());
    EXPECT_THAT(told.warnings, IsEmpty());
  }
}

TEST_F(Homing, ItTouchesFastBacksOffAndTouchesSlowly) {
  power_on("printer", {{"alpha_fast_homing_rate_mm_s", "50"},
                       {"alpha_slow_homing_rate_mm_s", "4"},
                       {"alpha_homing_retract_mm", "2"}});
  run({"G28 X"});
  const std::vector<Cycles> steps = told.times_of(2, 0, true);
  ASSERT_EQ(steps.size(), (10 + 2 + 2) * 80);
  EXPECT_THAT(told.times_of(1, 24, true), ElementsAre(steps[799], steps.back()));
  EXPECT_NEAR(steps[799] - steps[798], second / (50 * 80.0), 2 * us);
  EXPECT_NEAR(steps.back() - steps.rbegin()[1], second / (4 * 80.0), 2 * us);
  EXPECT_EQ(board->travel_mm(1), 0);
}

TEST_F(Homing, AnAxisCanHomeToAnInvertedSwitchAtItsMaximum) {
  power_on("printer", {{"beta_max_endstop", "1.27!"},
                       {"beta_homing_direction", "home_to_max"},
                       {"beta_max", "180"}});
  run({"G28 Y"});
  EXPECT_EQ(board->travel_mm(1), 180);
  EXPECT_THAT(ask("M114"), HasSubstr("Y:180.0000"));
}

TEST_F(Homing, EachTowerOfADeltaStopsAtItsOwnSwitch) {
  power_on("delta");
  run({"G1 X40 Y-25 Z10 F6000", "G28"});
  for (std::size_t tower = 0; tower < 3; ++tower) EXPECT_EQ(board->travel_mm(tower), 300);
  EXPECT_THAT(ask("M114"), HasSubstr("X:0.0000 Y:0.0000 Z:300.0000"));
  run({"G1 Z250", "M400"});
  for (std::size_t tower = 0; tower < 3; ++tower) EXPECT_EQ(board->travel_mm(tower), 250);
}

TEST_F(Homing, ASwitchThatIsNeverReachedFailsAfterTheLongestTravel) {
  core::settings::Block wiring = settings_of("printer");
  wiring.endstops[0].min = {};
  power_on(settings_of("printer", {{"alpha_max_travel", "30"}}), wiring);
  board->set_pin(1, 24, false);
  EXPECT_THAT(ask("G28"), HasSubstr("X endstop was not reached"));
  EXPECT_EQ(board->travel_mm(0), -30);
  EXPECT_THAT(ask("G1 X1"), StartsWith("!!"));
}

TEST_F(Homing, ASwitchThatStaysPressedFails) {
  power_on("printer");
  board->set_pin(1, 24, true);
  EXPECT_THAT(ask("G28"), HasSubstr("X endstop stays pressed"));
}

TEST_F(Homing, AHaltEndsItAndItCanBeDoneAgain) {
  power_on("printer");
  board->send("G28\n");
  listen_for(50 * ms);
  const Cycles halted_at = board->send("\x18");
  EXPECT_THAT(listen_for(second), HasSubstr("HALTED"));
  EXPECT_LT(told.times_of(2, 0, true).back(), halted_at + ms);
  ask("M999");
  run({"G28"});
  EXPECT_EQ(board->travel_mm(0), -10);
}

TEST_F(Limits, ASwitchStopsTheMotionWithinTenMillisecondsAndTheWayBackIsFree) {
  power_on("printer", {{"alpha_limit_enable", "true"}});
  run({"G1 X-50 F3000"});
  EXPECT_THAT(listen_for(2 * second), AllOf(HasSubstr("HALTED"), HasSubstr("X_min")));
  EXPECT_LT(told.times_of(2, 0, true).back(), told.times_of(1, 24, true).at(0) + 10 * ms);
  ask("M999");
  run({"G1 X0", "M400"});
  EXPECT_EQ(board->travel_mm(0), 0);
}

TEST_F(Limits, ASwitchThatIsNoLimitStopsNothing) {
  power_on("printer");
  run({"G1 X-12 F3000", "M400"});
  EXPECT_EQ(board->travel_mm(0), -12);
}

TEST_F(Limits, HomingDoesNotTripThem) {
  power_on("printer", {{"alpha_limit_enable", "true"}, {"beta_limit_enable", "true"}});
  run({"G28", "G4 P100", "G1 X5 Y5", "M400"});
  EXPECT_EQ(board->travel_mm(1), -5);
}

TEST_F(Limits, ACarriageOnItsSwitchCannotBeDrivenFurtherIntoIt) {
  for (const char* machine : {"printer", "corexy"}) {
    power_on(machine, {{"alpha_limit_enable", "true"}});
    run({"G28", "G1 Y33.337 F3000", "G1 Y1.111", "M400", "G1 X-20"});
    EXPECT_THAT(listen_for(2 * second), HasSubstr("HALTED")) << machine;
    EXPECT_GT(board->travel_mm(0), -10.5) << machine;
  }
}

}  // namespace
}  // namespace stepbench::test
