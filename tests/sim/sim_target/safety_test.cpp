#include "core/lpc1769/seam.hpp"
#include "tests/sim/sim_target/core_on_board.hpp"

namespace stepbench::test {
namespace {

using KillButton = CoreOnBoard;

TEST_F(KillButton, ItCutsStepsAndHeatWithinTenMilliseconds) {
  power_on("printer");
  run({"M104 S200", "G1 X100 F1200"});
  listen_for(second);
  ASSERT_TRUE(told.level_of(2, 7));
  const Cycles pressed_at = board->now();
  board->set_pin(2, 12, false);
  EXPECT_THAT(listen_for(second), HasSubstr("kill button"));
  EXPECT_NEAR(told.times_of(2, 0, true).back(), pressed_at, 10 * ms);
  EXPECT_NEAR(told.times_of(2, 7, false).back(), pressed_at, 10 * ms);
  EXPECT_FALSE(told.level_of(2, 7));
}

TEST_F(KillButton, ItPutsTheLaserOut) {
  power_on("laser");
  run({"G1 X100 F1200 S1"});
  listen_for(second);
  ASSERT_GT(told.pwm.back().high_share, 0.9);
  const Cycles pressed_at = board->now();
  board->set_pin(2, 12, false);
  listen_for(second);
  EXPECT_EQ(told.pwm.back().high_share, 0);
  EXPECT_NEAR(told.pwm.back().time, pressed_at, 10 * ms);
}

TEST_F(KillButton, NothingMovesUntilItIsReleasedAndTheHaltCleared) {
  power_on("printer");
  board->set_pin(2, 12, false);
  listen_for(100 * ms);
  for (int i = 0; i < 20; ++i) {
    board->send("M999\nG1 X1 F6000\n");
    listen_for(101 * ms);
  }
  EXPECT_THAT(told.times_of(2, 0, true), IsEmpty());
  board->set_pin(2, 12, true);
  EXPECT_THAT(ask("G1 X1"), StartsWith("!!"));
  ask("M999");
  run({"G1 X1", "M400"});
  EXPECT_EQ(board->travel_mm(0), 1);
}

TEST_F(KillButton, ItCanBeConfiguredAway) {
  power_on("printer", {{"kill_button_enable", "false"}});
  board->set_pin(2, 12, false);
  run({"G1 X1", "M400"});
}

using Watchdog = CoreOnBoard;

TEST_F(Watchdog, LongWaitsKeepItFed) {
  power_on("printer", {{"watchdog_timeout", "0.2"}});
  run({"G4 S3", "G28", "M109 S50", "G1 X3 F60", "M400"});
  listen_for(3 * second);
  EXPECT_THAT(told.violations, IsEmpty());
}

TEST_F(Watchdog, AnEventLoopThatHangsIsResetWithItsHeaterOff) {
  static bool hang = false;
  sim::HostFirmware hanging = sim::our_core;
  hanging.run_once = [] {
    sim::our_core.run_once();
    if (!std::exchange(hang, false)) return;
    for (;;) core::seam::polling_for(10'000);
  };
  const core::settings::Block settings = settings_of("printer", {{"watchdog_timeout", "1"}});
  power_on(settings, settings, hanging);
  run({"M104 S200", "G4 P200"});
  const Cycles hung_at = board->now();
  hang = true;
  listen_for(3 * second);
  EXPECT_THAT(told.rules(), ElementsAre("cpu_fault"));
  EXPECT_NEAR(told.times_of(2, 7, false).back(), hung_at + second, 50 * ms);
  EXPECT_FALSE(told.level_of(2, 7));
  EXPECT_THAT(ask("M105"), HasSubstr("/0.0 @0 B:"));
}

using MotorCurrent = CoreOnBoard;

TEST_F(MotorCurrent, TheConfigAndM907SetBothDigipots) {
  power_on("printer", {{"currentcontrol_module_enable", "true"},
                       {"alpha_current", "1.5"},
                       {"beta_current", "0.8"},
                       {"gamma_current", "3"},
                       {"delta_current", "0.3"},
                       {"epsilon_current", "1.2"}});
  constexpr double one_count_a = 0.009;
  const std::array<double, 5> wanted_a{1.5, 0.8, 2, 0.3, 1.2};
  for (std::size_t motor = 0; motor < wanted_a.size(); ++motor) {
    EXPECT_NEAR(board->motor_current_a(motor), wanted_a[motor], one_count_a) << motor;
  }
  run({"M907 Y0.45"});
  EXPECT_NEAR(board->motor_current_a(1), 0.45, one_count_a);
  EXPECT_NEAR(board->motor_current_a(0), 1.5, one_count_a);
  EXPECT_THAT(told.warnings, IsEmpty());
}

}  // namespace
}  // namespace stepbench::test
