// stepbench check, as a user runs it.
#include <gmock/gmock.h>

#include <algorithm>

#include "harness/trace/trace_info.hpp"
#include "tests/hil/capture/samples.hpp"
#include "tests/support/program.hpp"

namespace stepbench::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Outcome check(const std::filesystem::path& capture, Arguments more = {"--motor", "X=0,1"}) {
  more.insert(more.begin(), {"check", capture, "--json"});
  return run_stepbench(more);
}

// 80 steps out and 30 back, 2 us high at 10 MHz.
Samples out_and_back() { return Samples{}.pulses(80, 20, 80).reverse(50).pulses(30, 20, 80); }

void expect_out_and_back(const Outcome& outcome) {
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  const harness::MotorReport x = outcome.report().motors.at("X");
  EXPECT_EQ(x.pulses, 110U);
  EXPECT_EQ(x.position_steps, 50);
  EXPECT_NEAR(x.min_high_ns.value_or(0), 2000, 10);
  EXPECT_NEAR(x.min_low_ns.value_or(0), 8000, 10);
  EXPECT_NEAR(x.min_dir_setup_ns.value_or(0), 5000, 10);
  EXPECT_NEAR(x.min_dir_hold_ns.value_or(0), 10'000, 10);
}

TEST(Check, ASigrokSessionGivesItsPulsesPositionAndTimes) {
  const TempDir dir;
  expect_out_and_back(check(write_sr(dir, out_and_back())));
}

TEST(Check, WhatSigrokConvertsItToGivesTheSameFigures) {
  const TempDir dir;
  const auto session = write_sr(dir, out_and_back());
  for (const char* format : {"vcd", "csv", "csv:time=true", "csv:label=channel"}) {
    SCOPED_TRACE(format);
    const Outcome converted = run_program({"sigrok-cli", "-i", session, "-O", format});
    ASSERT_EQ(converted.exit_code, 0) << converted.err;
    expect_out_and_back(check(dir.write("converted", converted.out)));
  }
}

TEST(Check, SaleaesCsvGivesTheSameFigures) {
  const std::string samples = out_and_back().bytes;
  std::string text = "Time [s],Channel 0,Channel 1\r\n";
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i > 0 && samples[i] == samples[i - 1]) continue;
    text += std::to_string(i) + "e-7," + std::to_string(samples[i] & 1) + ',' +
            std::to_string(samples[i] >> 1) + "\r\n";
  }
  const TempDir dir;
  for (const char separator : {',', ';', '\t'}) {
    std::string saved = text + separator + separator + '\n';
    std::ranges::replace(saved, ',', separator);
    expect_out_and_back(check(dir.write("digital.csv", saved)));
  }
}

TEST(Check, WithNoDirChannelThePositionIsNullAndAWarningSaysSo) {
  const TempDir dir;
  const harness::Report report = check(write_sr(dir, out_and_back()), {"--motor", "X=0"}).report();
  EXPECT_EQ(report.motors.at("X").pulses, 110U);
  EXPECT_FALSE(report.motors.at("X").position_steps);
  EXPECT_THAT(report.warnings, Contains(HasSubstr("no DIR channel")));
}

TEST(Check, ACaptureWithNoPulseIsNoPass) {
  const TempDir dir;
  const Outcome outcome = check(write_sr(dir, Samples{}));
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("no STEP channel has a pulse"));
}

TEST(Check, AnExclamationMarkInvertsAChannel) {
  const TempDir dir;
  const Outcome outcome = check(write_sr(dir, out_and_back()), {"--motor", "X=0,1!"});
  EXPECT_EQ(outcome.report().motors.at("X").position_steps, -50);
}

TEST(Check, APulseWithinOneSampleOfTheLimitIsAWarningAndAShorterOneFails) {
  const TempDir dir;
  const Outcome close = check(write_sr(dir, Samples{}.pulses(5, 4, 40), "4 MHz"));
  EXPECT_EQ(close.exit_code, 0);
  EXPECT_THAT(close.report().warnings, Contains(HasSubstr("sample rate")));
  EXPECT_THAT(rules_of(check(write_sr(dir, Samples{}.pulses(5, 2, 40), "4 MHz")).report()),
              ElementsAre("step_high"));
  EXPECT_THAT(
      check(write_sr(dir, Samples{}.pulses(5, 6, 40).reverse(9), "4 MHz")).report().warnings,
      IsEmpty());
}

TEST(Check, TheJobGivesThePositionAndTheCountOfPulses) {
  const TempDir dir;
  const auto rules_for = [&, capture = write_sr(dir, out_and_back())](const char* gcode) {
    return rules_of(
        check(capture, {"--motor", "X=0,1", "--job", dir.write("job.gcode", gcode)}).report());
  };
  EXPECT_THAT(rules_for("G1 X1\nG1 X0.625\n"), IsEmpty());
  EXPECT_THAT(rules_for("G1 X1\nG1 X0.5\n"), ElementsAre("path", "position"));
  EXPECT_THAT(rules_for("G1 X2\nG1 X0.625\n"), ElementsAre("path"));
}

// The pins of one job on the simulated printer, checked against another.
Outcome check_pins_of(const std::string& ran, const std::string& claimed, Arguments more = {}) {
  const TempDir dir;
  const auto vcd = dir.path() / "pins.vcd";
  EXPECT_EQ(run_stepbench({"run", dir.write("ran.gcode", ran), "--vcd", vcd}).exit_code, 0);
  more.insert(more.end(), {"--job", dir.write("claimed.gcode", claimed)});
  return check(vcd, more);
}

TEST(Check, AnotherPathWithTheSameEndAndTheSameCountOfPulsesFailsAtItsLine) {
  const harness::Report report =
      check_pins_of("G1 X1 F6000\nG1 X3 Y2\n", "G1 X1 F6000\nG1 Y2\nG1 X3\n").report();
  ASSERT_THAT(rules_of(report), ElementsAre("path"));
  EXPECT_EQ(report.violations[0].line, 2U);
}

TEST(Check, ThePathIsFollowedInTheMotorsThatWereCaptured) {
  const std::string job = "G1 X2 Z0.1 E0.2 F3000\nG2 X2 Y0 I1 J0 E0.5\nG1 Y1\nG1 E0\nG1 X0\n";
  EXPECT_EQ(check_pins_of(job, job).exit_code, 0);
  EXPECT_EQ(check_pins_of(job, job, {"--motor", "Y=Y_step,Y_dir", "--motor", "X=X_step"}).exit_code,
            0);
}

TEST(Check, AJobIsFollowedThroughItsHomings) {
  const std::string start = "G1 X-1 F6000\nG28 X Y\nG1 X5 Y1\nG1 X0\nG1 X2\nG28 X\nG28 X\n";
  const Outcome outcome = check_pins_of(start + "G1 X1\n", start + "G1 X1\n");
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  const harness::MotorReport x = outcome.report().motors.at("X");
  EXPECT_EQ(x.position_steps, 80);
  EXPECT_EQ(x.pulses, 14U * 80);
  EXPECT_EQ(check_pins_of(start, start).exit_code, 0);
  EXPECT_THAT(rules_of(check_pins_of(start + "G1 X1\n", start + "G1 X1.05\n").report()),
              Contains("position"));
}

TEST(Check, TheTimeOfMotionIsNullWhereADwellWouldBeInIt) {
  const std::string job = "G1 X1 F6000\nG4 P500\nG1 X0\n";
  const Outcome outcome = check_pins_of(job, job);
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_FALSE(outcome.report().time.motion_s);
}

TEST(Check, ACaptureThatLacksTheJobsHomingFails) {
  const Outcome outcome = check_pins_of("G1 X9 F6000\n", "G28 X\nG1 X9 F6000\n");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, HasSubstr("X did not back 400 steps off its endstop"));
}

TEST(Check, AHomingWhoseEndThePinsCannotShowIsRefusedAndNotPassedUnchecked) {
  const TempDir dir;
  const auto refusal = [&, capture = write_sr(dir, out_and_back())](const char* gcode,
                                                                    Arguments more) {
    more.insert(more.end(), {"--job", dir.write("job.gcode", gcode)});
    const Outcome outcome = check(capture, more);
    EXPECT_EQ(outcome.exit_code, 2);
    return outcome.err;
  };
  EXPECT_THAT(refusal("G28\nG1 X1\n", {"--motor", "X=0"}), HasSubstr("X has no DIR channel"));
  EXPECT_THAT(refusal("G28\nG1 X-1\n", {"--motor", "X=0,1"}), HasSubstr("line 2 goes on past"));
  EXPECT_THAT(refusal("G28\n", {"--motor", "X=0,1", "--machine", "corexy"}),
              HasSubstr("not Cartesian"));
}

TEST(Check, ChannelsThatCannotBeRightAreNamed) {
  const TempDir dir;
  const auto capture = write_sr(dir, out_and_back());
  EXPECT_THAT(check(capture, {"--motor", "X=1,0"}).report().warnings,
              Contains(HasSubstr("swapped")));
  const Outcome shared = check(capture, {"--motor", "X=0,1", "--motor", "Y=D0,D1"});
  EXPECT_EQ(shared.exit_code, 2);
  EXPECT_THAT(shared.err, HasSubstr("the STEP of both X and Y"));
  EXPECT_THAT(check(write_sr(dir, Samples{}.pulses(5, 20, 80))).report().warnings,
              Contains(HasSubstr("DIR never changed")));
}

TEST(Check, OutKeepsAReportAndATrace) {
  const TempDir dir;
  const auto out = dir.path() / "run";
  ASSERT_EQ(check(write_sr(dir, out_and_back()), {"--motor", "X=0,1", "--out", out}).exit_code, 0);
  EXPECT_EQ(harness::read_report(out).motors.at("X").pulses, 110U);
  EXPECT_GT(std::filesystem::file_size(out / harness::trace_file_name), 0U);
}

TEST(Check, TheBenchsOwnVcdNeedsNoMotorOption) {
  const TempDir dir;
  const auto job = dir.write("job.gcode", "G1 X2 Y1 F3000\nG1 X-1\n");
  const auto vcd = dir.path() / "pins.vcd";
  ASSERT_EQ(run_stepbench({"run", job, "--vcd", vcd}).exit_code, 0);
  const Outcome outcome = check(vcd, {"--job", job});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_EQ(outcome.report().motors.at("X").position_steps, -80);
  EXPECT_EQ(outcome.report().motors.at("Y").position_steps, 80);
}

TEST(Check, AMissingSampleRateIsAskedFor) {
  const TempDir dir;
  const auto capture = write_sr(dir, out_and_back(), "");
  EXPECT_THAT(check(capture).err, HasSubstr("no sample rate; give it with --samplerate"));
  expect_out_and_back(check(capture, {"--motor", "X=0,1", "--samplerate", "10MHz"}));
}

TEST(Check, AWrongMotorOptionNamesTheChannelsThatThereAre) {
  const TempDir dir;
  const auto capture = write_sr(dir, out_and_back());
  for (const Arguments& arguments : {Arguments{"--motor", "X=7"}, Arguments{}}) {
    const Outcome outcome = check(capture, arguments);
    EXPECT_EQ(outcome.exit_code, 2);
    EXPECT_THAT(outcome.err, HasSubstr("it has 'D0', 'D1'"));
  }
  for (const char* option : {"Q=0", "X", "X=0,0", "X=0,1,2,3"}) {
    EXPECT_EQ(check(capture, {"--motor", option}).exit_code, 2) << option;
  }
}

TEST(Check, TheRealSmoothieboardPassesOnAnA4988AndFailsDirHoldOnAG201) {
  const auto reference = reference_dir();
  if (!reference) GTEST_SKIP() << "no reference captures";
  const auto folder = *reference / "captures";
  const auto on = [&](const char* driver) {
    return check(folder / "smoothieware.sr", {"--motor", "X=5,6", "--motor", "Y=3,4", "--driver",
                                              driver, "--job", folder / "smoothieware_test.gcode"});
  };
  const Outcome outcome = on("a4988");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  const auto expect = [&](const char* name, double high_us, double hold_us, double setup_us,
                          double period_us) {
    const harness::MotorReport motor = outcome.report().motors.at(name);
    EXPECT_EQ(motor.pulses, 32'000U);
    EXPECT_EQ(motor.position_steps, 0);
    EXPECT_NEAR(motor.min_high_ns.value_or(0) / 1e3, high_us, 0.005);
    EXPECT_NEAR(motor.min_dir_hold_ns.value_or(0) / 1e3, hold_us, 0.005);
    EXPECT_NEAR(motor.min_dir_setup_ns.value_or(0) / 1e3, setup_us, 0.5);
    EXPECT_NEAR(1e6 / motor.max_rate_hz.value_or(1), period_us, 0.005);
  };
  expect("X", 3.42, 11.17, 8048, 110.25);
  expect("Y", 3.50, 35.17, 1058, 29.25);
  EXPECT_THAT(rules_of(on("g201").report()), Contains("dir_hold"));
}

}  // namespace
}  // namespace stepbench::test
