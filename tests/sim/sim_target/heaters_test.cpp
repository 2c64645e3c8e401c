#include "tests/sim/sim_target/core_on_board.hpp"

namespace stepbench::test {
namespace {

class Heaters : public CoreOnBoard {
 protected:
  void heat_up() {
    power_on("printer");
    run({"M140 S60", "M109 S200"});
  }
  // Until the firmware says something.
  std::string await_words(Cycles at_most) {
    std::string words;
    for (const Cycles end = board->now() + at_most; words.empty() && board->now() < end;) {
      words = listen_for(50 * ms);
    }
    return words + listen_for(20 * ms);
  }
  void expect_both_to_stay_off() {
    const Cycles now = board->now();
    listen_for(2 * second);
    for (const unsigned bit : {7, 5}) {
      EXPECT_FALSE(told.level_of(2, bit));
      const std::vector<Cycles> ons = told.times_of(2, bit, true);
      EXPECT_TRUE(ons.empty() || ons.back() < now);
    }
  }
};

TEST_F(Heaters, AtPowerOnBothReadTheRoomAndNeitherIsOn) {
  power_on("printer");
  EXPECT_THAT(ask("M105"), testing::ContainsRegex("T:2(4.9|5.[01]) /0.0 @0 B:2(4.9|5.[01]) /0.0"));
  EXPECT_THAT(told.times_of(2, 7, true), IsEmpty());
  EXPECT_THAT(told.times_of(2, 5, true), IsEmpty());
}

TEST_F(Heaters, TheWaitingCodesReturnWhenHotAndTheTemperatureThenHolds) {
  power_on("printer");
  run({"M190 S60"});
  EXPECT_NEAR(board->temperature_c(1), 60, 1.5);
  run({"M109 S200"});
  EXPECT_NEAR(board->temperature_c(0), 200, 1.5);
  for (int i = 0; i < 300; ++i) {
    ASSERT_EQ(listen_for(second), "");
    ASSERT_NEAR(board->temperature_c(0), 200, i < 200 ? 8 : 1) << i;
    ASSERT_NEAR(board->temperature_c(1), 60, i < 200 ? 8 : 1) << i;
  }
  run({"M104 S0", "M140 S0", "G4 P10"});
  expect_both_to_stay_off();
}

TEST_F(Heaters, M104DoesNotWait) {
  power_on("printer");
  run({"M104 S200"});
  EXPECT_LT(board->now(), 200 * ms);
  listen_for(10 * second);
  EXPECT_GT(board->temperature_c(0), 45);
}

TEST_F(Heaters, AnOpenOrAShortedThermistorCutsAllHeat) {
  for (const bool open : {true, false}) {
    heat_up();
    board->set_pin(0, 23, open);
    EXPECT_THAT(await_words(100 * ms), AllOf(HasSubstr("HALTED"), HasSubstr("thermistor")));
    expect_both_to_stay_off();
  }
}

TEST_F(Heaters, AHeaterWithABrokenThermistorIsNeverSwitchedOn) {
  power_on("printer");
  board->set_pin(0, 23, true);
  listen_for(100 * ms);
  EXPECT_THAT(ask("M109 S200"), HasSubstr("thermistor"));
  EXPECT_THAT(told.times_of(2, 7, true), IsEmpty());
}

TEST_F(Heaters, AHeaterThatStopsHeatingIsARunaway) {
  heat_up();
  board->set_pin(2, 7, false);
  EXPECT_THAT(await_words(60 * second), HasSubstr("runaway"));
  EXPECT_NEAR(board->temperature_c(0), 180, 1);
  expect_both_to_stay_off();
}

TEST_F(Heaters, AHeaterThatNeverWarmsTimesOut) {
  power_on("printer", {{"temperature_control.hotend.runaway_heating_timeout", "30"}});
  board->set_pin(2, 7, false);
  EXPECT_THAT(ask("M109 S200"), HasSubstr("too slow to heat"));
  EXPECT_NEAR(harness::to_seconds(board->now()), 30, 0.5);
  expect_both_to_stay_off();
}

TEST_F(Heaters, AHeaterThatIsStuckOnHaltsTheMachineAtItsMaximum) {
  power_on("printer", {{"temperature_control.hotend.max_temp", "120"}});
  board->set_pin(2, 7, true);
  EXPECT_THAT(await_words(60 * second), HasSubstr("max_temp"));
  EXPECT_NEAR(board->temperature_c(0), 120, 1);
}

TEST_F(Heaters, TheyStayOffWhenAHaltIsCleared) {
  heat_up();
  run({"M112"});
  ask("M999");
  expect_both_to_stay_off();
}

}  // namespace
}  // namespace stepbench::test
