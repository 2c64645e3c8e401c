// From a config's keys to a machine, and the built-in machines and drivers.
#include "harness/config/machine.hpp"

#include <gmock/gmock.h>

#include "harness/config/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/refusal.hpp"

namespace stepbench::harness {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// The printer, with `lines` at the end of its config. They are numbered from 1.
Machine printer_with(const std::string& lines) {
  const test::TempDir card;
  card.write("printer", load_machine_config("printer").text());
  card.write("more", lines);
  return load_machine(card.write("config", "include printer\ninclude more\n").string());
}

TEST(Machine, TheBuiltInOnesLoadWithNoWarning) {
  EXPECT_THAT(builtin_machines(), ElementsAre("corexy", "delta", "laser", "mill", "printer"));
  for (const std::string& name : builtin_machines()) {
    EXPECT_THAT(load_machine(name).warnings, testing::IsEmpty()) << name;
  }
}

TEST(Machine, TheBuiltInOnesAreTheReferenceOnes) {
  const auto reference = test::reference_dir();
  if (!reference) GTEST_SKIP() << "no reference machines";
  for (const std::string name : {"printer", "laser", "mill"}) {
    EXPECT_EQ(load_machine_config(name).text(),
              Config::load(*reference / "machines" / (name + ".config")).text());
  }
}

TEST(Machine, RatesAreAMinuteButTheExtrudersASecond) {
  const Machine machine = printer_with("alpha_max_rate 600\nextruder.hotend.max_speed 40\n");
  EXPECT_EQ(machine.limits.motor_speed_mm_s[motor_x], 10);
  EXPECT_EQ(machine.limits.motor_speed_mm_s[motor_e], 40);
}

TEST(Machine, KeysThatTheBenchDoesNotUseArePassedOverAndListed) {
  const Machine machine = printer_with("panel.enable what,ever\nacceleration 500\n");
  EXPECT_THAT(machine.config.unused_keys(), testing::Contains("panel.enable"));
  EXPECT_THAT(machine.config.unused_keys(), testing::Not(testing::Contains("acceleration")));
}

TEST(Machine, ASettingThatMattersAndIsNotAppliedGetsAWarning) {
  EXPECT_THAT(printer_with("soft_endstop.enable true").warnings,
              ElementsAre(HasSubstr("more:1: soft_endstop.enable is not applied")));
}

TEST(Machine, BothSpellingsOfAnEndstopMeanTheSame) {
  const EndstopConfig endstop =
      printer_with(
          "endstops_enable false\nendstop.maxy.enable true\nendstop.maxy.pin 1.27^!\n"
          "endstop.maxy.axis Y\nendstop.maxy.homing_direction home_to_max\n"
          "endstop.maxy.homing_position 180\n")
          .endstops[motor_y];
  const EndstopConfig older =
      printer_with("beta_max_endstop 1.27^!\nbeta_homing_direction home_to_max\nbeta_max 180\n")
          .endstops[motor_y];
  for (const EndstopConfig& read : {endstop, older}) {
    EXPECT_EQ(read.homing_pin().name(), "1.27");
    EXPECT_TRUE(read.homing_pin().inverted);
    EXPECT_EQ(read.home_position_mm, 180);
  }
}

TEST(Machine, ABadValueIsRefusedWithItsFileLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"arm_solution morgan", "\"morgan\" is not supported"},
      {"junction_deviation 0,05", "decimal comma"},
      {"alpha_step_pin 2,0", "decimal comma"},
      {"acceleration nan", "not a finite number"},
      {"acceleration 1e400", "not a finite number"},
      {"acceleration 0", "above 0"},
      {"alpha_max_rate -1", "above 0"},
      {"alpha_max_rate 30 000", "blank inside its number"},
      {"acceleration = 500", "no \"=\""},
      {"acceleration", "has no value"},
      {"beta_step_pin 2.0", "and so is alpha_step_pin"},
      {"alpha_dir_pin nc", "is needed"},
      {"temperature_control.bed.thermistor_pin 1.0", "analog input"},
      {"laser_module_pwm_pin 0.1\nlaser_module_enable true", "no hardware PWM"}};
  for (const auto& bad : cases) {
    EXPECT_THAT(test::refusal([&] { printer_with("# mine\n" + bad.first); }),
                testing::AllOf(HasSubstr("more:2: "), HasSubstr(bad.second)));
  }
}

TEST(Machine, AnUnknownNameSuggestsTheNearest) {
  EXPECT_THAT(test::refusal([] { load_machine("lazer"); }), HasSubstr("did you mean \"laser\"?"));
  EXPECT_THAT(test::refusal([] { load_driver("drv8852"); }), HasSubstr("\"drv8825\"?"));
}

TEST(Driver, EachBuiltInProfileSaysWhereEachFigureIsFrom) {
  ASSERT_GE(builtin_drivers().size(), 7U);
  for (const std::string& name : builtin_drivers()) {
    const Driver driver = load_driver(name);
    EXPECT_GT(driver.step_high_ns, 0) << name;
    EXPECT_EQ(driver.sources.size(), driver_figures.size() + 1) << name;
    EXPECT_THAT(driver.sources, testing::Each(testing::ContainsRegex(": [a-z]"))) << name;
  }
  EXPECT_EQ(load_driver("DRV8825").step_high_ns, 1900);
}

TEST(Driver, AUsersProfileIsReadAndAFaultInItIsRefusedAtItsLine) {
  const test::TempDir folder;
  const auto load = [&](const std::string& text) {
    return load_driver(folder.write("mine.driver", text).string());
  };
  const Driver driver = load("version 1\ndir_hold_ns 650 measured\nactive_edge falling\n");
  EXPECT_EQ(driver.model, "mine");
  EXPECT_EQ(driver.dir_hold_ns, 650);
  EXPECT_EQ(driver.active_edge, ActiveEdge::falling);
  EXPECT_THAT(test::refusal([&] { load("\nstep_hgh_ns 1"); }), HasSubstr(":2: unknown key"));
}

}  // namespace
}  // namespace stepbench::harness
