#include <cmath>

#include "sim/plant/digipots.hpp"
#include "sim/plant/heater.hpp"
#include "tests/sim/board/small_firmware.hpp"

namespace stepbench::test {
namespace {

class Plant : public SmallFirmware {
 protected:
  // Positive or negative steps of one motor.
  void step(std::size_t motor, int steps, bool enabled = true) {
    const core::settings::Motor& pins = wiring.motors[motor];
    drive(pins.enable.port, pins.enable.bit, !enabled);
    drive(pins.dir.port, pins.dir.bit, steps < 0);
    for (int i = 0; i < 2 * std::abs(steps); ++i) drive(pins.step.port, pins.step.bit, i % 2 == 0);
  }
  static bool x_min_pressed() { return (seam::read(reg::fio(1) + reg::pin) >> 24 & 1) != 0; }
};

TEST_F(Plant, ASwitchClosesOnTheVeryStepThatReachesItAndOpensALittleWayBack) {
  int steps = 0;
  int steps_back = 0;
  setup = [&] {
    for (; !x_min_pressed(); ++steps) step(0, -1);
    for (; x_min_pressed(); ++steps_back) step(0, 1);
  };
  run_for(10 * ms);
  EXPECT_EQ(steps, 10 * 80);
  EXPECT_EQ(steps_back, 9);
}

TEST_F(Plant, AnInvertedSwitchRestsHigh) {
  wiring.endstops[0].min.flags |= core::settings::Pin::inverted;
  setup = [this] { step(0, -800); };
  run_for(10 * ms);
  EXPECT_THAT(told.times_of(1, 24, false), ElementsAre(told.times_of(2, 0, true).back()));
}

TEST_F(Plant, ADisabledMotorDoesNotMove) {
  setup = [this] {
    step(1, 160);
    step(1, 500, false);
  };
  run_for(10 * ms);
  EXPECT_EQ(board->travel_mm(1), 2);
}

TEST_F(Plant, OneMotorOfACoreXyMovesBothCarriages) {
  wiring.motion.kinematics = core::settings::Kinematics::corexy;
  setup = [this] { step(1, 160); };
  run_for(10 * ms);
  EXPECT_EQ(board->travel_mm(0), 1);
  EXPECT_EQ(board->travel_mm(1), -1);
}

TEST_F(Plant, AHeatersPinWarmsItsOwnThermistor) {
  setup = [] { drive(2, 7, true); };
  run_for(60 * second);
  // 40 W into 12 J/K that loses 0.1 W/K, seen 1.5 s late.
  EXPECT_NEAR(board->temperature_c(0), 25 + 400 * (1 - std::exp(-58.5 / 120)), 0.5);
  EXPECT_EQ(board->temperature_c(1), 25);
}

TEST_F(Plant, AHeaterThatIsStuckOnPaysNoHeedToItsPin) {
  setup = [] { drive(2, 7, false); };
  run_for(ms);
  board->set_pin(2, 7, true);
  run_for(10 * second);
  EXPECT_GT(board->temperature_c(0), 45);
}

TEST(Heater, ItsSensorIsABetaThermistorUnderFourPointSevenKilohms) {
  sim::Heater heater({.beta = 4066, .r25_ohm = 100'000});
  EXPECT_NEAR(heater.sensor_share(0), 100 / 104.7, 1e-9);
  heater.set_power(true, 0);
  const double kelvin = heater.temperature_c(80 * second) + 273.15;
  const double share = heater.sensor_share(80 * second);
  EXPECT_NEAR(std::log(4700 * share / (1 - share) / 100'000) / (1 / kelvin - 1 / 298.15), 4066,
              0.01);
  heater.break_sensor(true);
  EXPECT_EQ(heater.sensor_share(80 * second), 1);
}

TEST(Heater, HalfDutySettlesHalfway) {
  sim::Heater heater({});
  for (Cycles time = 0; time < 1200 * second; time += 7 * ms) heater.set_power(time / ms % 2, time);
  EXPECT_NEAR(heater.temperature_c(1200 * second), 25 + 200, 0.5);
}

TEST(Digipots, EachWiperSetsOneCurrent) {
  sim::Digipots digipots;
  const auto write = [&](std::uint8_t address, std::uint8_t wiper, std::uint8_t value) {
    return digipots.take(address << 1, true) && digipots.take(wiper, false) &&
           digipots.take(value, false);
  };
  EXPECT_TRUE(write(0x2C, 0x60, 170));
  EXPECT_TRUE(write(0x2D, 0x00, 57));
  EXPECT_TRUE(write(0x2C, 0x40, 0xFF));
  EXPECT_FALSE(write(0x2E, 0x00, 1));
  EXPECT_NEAR(digipots.current_a(2), 1.5, 0.005);
  EXPECT_NEAR(digipots.current_a(4), 0.5, 0.005);
  EXPECT_NEAR(digipots.current_a(0), 128 / 113.33, 0.005);
}

}  // namespace
}  // namespace stepbench::test
