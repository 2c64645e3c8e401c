// `stepbench run` on one input.
#include <fmt/core.h>

#include <sstream>

#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

using OneRun = Bench;
using testing::ContainsRegex;

std::string first_lines_of_cube(int count) {
  std::istringstream cube(read_file(source_dir() / "scenarios/jobs/cube.gcode"));
  std::string text;
  for (std::string line; count-- > 0 && std::getline(cube, line);) text += line + '\n';
  return text;
}

TEST(Warnings, NameAnSThatIsMoreThanItsToolCanDo) {
  const auto warnings_of = [](const std::string& machine, const std::string& line) {
    return run_scenario("gcode = '" + line + "'", {"--machine", machine}).report().warnings;
  };
  EXPECT_THAT(warnings_of("laser", "G1 X1 S1000"), ElementsAre(HasSubstr("burns at full power")));
  EXPECT_THAT(warnings_of("laser", "G1 X1 S1"), IsEmpty());
  EXPECT_THAT(warnings_of("mill", "M3 S30000"), ElementsAre(HasSubstr("spindle.max_rpm")));
  EXPECT_THAT(warnings_of("printer", "M104 S900"), ElementsAre(HasSubstr("max_temp")));
}

TEST(Warnings, NameADriverForAMotorThatTheMachineLacks) {
  const Outcome outcome = run_scenario(passing_case, {"--set", "driver.A.step_high_ns=5000"});
  EXPECT_THAT(outcome.report().warnings, ElementsAre(HasSubstr("has no A motor")));
}

TEST(Homing, AwayFromTheOnlyEndstopIsPointedOut) {
  const Outcome outcome =
      run_scenario("gcode = 'G28'", {"--set", "config.alpha_homing_direction=home_to_max"});
  EXPECT_THAT(outcome.report().warnings, ElementsAre(HasSubstr("X is not homed")));
}

TEST_F(OneRun, ABareGcodeFilePassesAndPrintsARowForEachMotor) {
  folder.write("part.gcode", "G1 X10 Y5 E1 F3000\nG1 X0\n");
  const Outcome outcome = stepbench({"run", "part.gcode"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, StartsWith("PASS part.gcode (printer on sim)\n"));
  EXPECT_THAT(outcome.out, ContainsRegex("X a4988 +0 +1,600 "));
  EXPECT_THAT(outcome.out, ContainsRegex("Y a4988 +400 +400 "));
  EXPECT_THAT(outcome.out, HasSubstr(" of 4,096 bytes"));
  EXPECT_EQ(outcome.err, "");
}

TEST_F(OneRun, TheCubeFailsStepHighOnADriverThatNeedsFiveMicroseconds) {
  const Outcome outcome = run_stepbench(
      {"run", "scenarios/jobs/cube.gcode", "--set", "driver.step_high_ns=5000", "--json"});
  EXPECT_EQ(outcome.exit_code, 1);
  const Report report = outcome.report();
  ASSERT_THAT(rules_of(report), ElementsAre("step_high"));
  for (const harness::Violation& violation : report.violations) {
    EXPECT_GE(violation.count, report.motors.at(violation.motor).pulses) << violation.motor;
  }
  EXPECT_THAT(outcome.err, ContainsRegex("X: STEP high for 1\\... us, .* needs 5.00 us; first at "
                                         ".* times. Raise microseconds_per_step_pulse to 5"));
}

TEST_F(OneRun, APrintingMoveTakesAtMost49BytesOfQueue) {
  const Report report = run_scenario("gcode = 'G1 X10 Y5 Z1 E1 F3000'").report();
  EXPECT_EQ(report.queue.peak_moves, 1U);
  EXPECT_GT(report.queue.peak_bytes, 0U);
  EXPECT_LE(report.queue.peak_bytes, 49U);
}

TEST_F(OneRun, TwoRunsGiveTheSameReportButForWallTimeWhateverTheyExport) {
  folder.write("part.gcode", first_lines_of_cube(150));
  const auto report_with = [this](Arguments arguments) {
    arguments.insert(arguments.begin(), {"run", "part.gcode", "--json", "--set", "link.jitter_ms=2",
                                         "--set", "link.drop_rate=0.002"});
    Report report = stepbench(arguments).report();
    EXPECT_EQ(report.verdict, Verdict::pass) << harness::summary_of(report);
    EXPECT_GT(report.in_flight.resends, 0U);
    report.time.wall_s.reset();
    return harness::to_json(report, true);
  };
  const std::string first = report_with({});
  EXPECT_EQ(report_with({}), first);
  EXPECT_EQ(
      report_with({"--out", "run", "--vcd", "a.vcd", "--perfetto", "a.json", "--window", ":1"}),
      first);
  EXPECT_NE(report_with({"--set", "seed=2"}), first);
}

TEST_F(OneRun, MemoryDoesNotGrowWithTheNumberOfSteps) {
  const auto peak_kib = [this](int strokes) {
    std::string job = "G1 F12000\n";
    for (int i = 0; i < strokes; ++i) job += "G1 X100 Y50\nG1 X0 Y0\n";
    folder.write("strokes.gcode", job);
    const Outcome outcome = stepbench({"run", "strokes.gcode", "--json"});
    EXPECT_EQ(outcome.report().motors.at("X").pulses, strokes * 16'000U);
    return outcome.peak_kib;
  };
  // One byte for each pulse would be over 4 MiB.
  EXPECT_LT(peak_kib(200) - peak_kib(10), 2048);
}

TEST_F(OneRun, SigrokCountsAsManyPulsesInTheVcdAsTheReport) {
  folder.write("part.gcode", "G1 X4 Y1 E0.5 F9000\nG1 X1 Y3\n");
  const Report report = stepbench({"run", "part.gcode", "--json", "--vcd", "pins.vcd"}).report();
  for (const std::string motor : {"X", "Y", "E"}) {
    const Outcome counted = shell(fmt::format(
        "sigrok-cli -I vcd:downsample=25 -i pins.vcd -P counter:data={}_step:data_edge=rising "
        "-A counter=edge_count | tail -n 1",
        motor));
    EXPECT_GT(report.motors.at(motor).pulses, 0U);
    EXPECT_EQ(counted.out,
              fmt::format("counter-1: {}\n", report.motors.at(motor).pulses.value_or(0)))
        << counted.err;
  }
  EXPECT_EQ(shell("grep '^$var' pins.vcd | cut -d' ' -f3 | sort -u").out, "1\n");
}

TEST_F(OneRun, ThePerfettoFileHasAnInterruptForEachPulseAndASliceForEachLine) {
  folder.write("part.gcode", "G1 X1 F3000\nG1 X2\n");
  ASSERT_EQ(stepbench({"run", "part.gcode", "--perfetto", "run.json"}).exit_code, 0);
  const auto count = [this](const std::string& name) {
    return std::stoi(
        shell("jq '[.traceEvents[] | select(.name == \"" + name + "\")] | length' run.json").out);
  };
  EXPECT_GE(count("TIMER0"), 160);
  EXPECT_EQ(count("line 2"), 1);
  EXPECT_GT(count("queue bytes"), 2);
}

TEST_F(OneRun, ATerminalGetsAProgressBarAndColour) {
  folder.write("long.toml", endless_case);
  const Outcome outcome =
      shell("TERM=xterm NO_COLOR= script -qec 'stepbench run long.toml --timeout 0.5' log");
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.out, ContainsRegex("\r\\[[# ]+\\] +[0-9]+%  line "));
  EXPECT_THAT(outcome.out, HasSubstr("\r\033[K\033[1;33mERROR"));
}

TEST_F(OneRun, AnUnmetExpectationFailsWithItsLineAndBothValues) {
  folder.write("case.toml", std::string(passing_case) + "[expect]\n'motors.X.pulses' = 801\n");
  const Outcome outcome = stepbench({"run", "case.toml"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("case.toml:3: motors.X.pulses is 800, expected 801"));
}

TEST_F(OneRun, BadInputGivesExitCode2WithTheFileTheLineAndTheCause) {
  folder.write("ok.toml", passing_case);
  folder.write("bad.gcode", "G1 X1\nG1 X1,5\n");
  folder.write("syntax.toml", "gcode = 'G1 X1'\n\n[host\n");
  folder.write("typo.toml", "gcode = 'G1 X1'\n[host]\ncapacty = 2\n");
  folder.write("key.toml", "gcode = 'G1 X1'\n[expect]\n'queue.underrun' = 0\n");
  folder.write("late.toml", "gcode = 'G1 X1'\n[[event]]\nat_line = 7\ndo = 'stop'\n");
  folder.write("no_job.toml", "\njob = 'gone.gcode'\n");
  folder.write("bad.config", "include " +
                                 (source_dir() / "scenarios/machines/mill.config").string() +
                                 "\nacceleration fast\n");
  struct Refusal {
    Arguments arguments;
    std::string place;
    std::string cause;
  };
  const std::vector<Refusal> refusals{
      {{"gone.gcode"}, "gone.gcode: ", "o such file"},
      {{"gone.toml"}, "gone.toml: ", "o such file"},
      {{"no_job.toml"}, "no_job.toml:2: ", "gone.gcode"},
      {{"bad.gcode"}, "bad.gcode:2: ", "comma"},
      {{"syntax.toml"}, "syntax.toml:3: ", "]"},
      {{"typo.toml"}, "typo.toml:3: ", "host.capacity"},
      {{"key.toml"}, "key.toml:3: ", "queue.underruns"},
      {{"late.toml"}, "late.toml:3: ", "ends at line 1"},
      {{"ok.toml", "--machine", "bad.config"}, "bad.config:2: ", "acceleration"},
      {{"ok.toml", "--machine", "gone.config"}, "", "gone.config"},
      {{"ok.toml", "--set", "link.baud=0"}, "--set link.baud", "300"},
      {{"ok.toml", "--window", "2:1", "--vcd", "a.vcd"}, "--window 2:1: ", "FROM the earlier"},
      {{"ok.toml", "--shard", "3/2"}, "--shard 3/2: ", "from 1 to N"},
      {{"ok.toml", "--jobs", "0"}, "--jobs: ", "from 1"},
      {{"ok.toml", "--vcd", "ok.toml"}, "ok.toml: ", "an input of the run"},
      {{"ok.toml", "--target", "sim", "--firmware", "a.bin"}, "--firmware: ", "target emu"}};
  for (auto [arguments, place, cause] : refusals) {
    arguments.insert(arguments.begin(), "run");
    const Outcome outcome = stepbench(arguments);
    EXPECT_EQ(outcome.exit_code, 2) << outcome.err;
    EXPECT_THAT(outcome.err, testing::AllOf(StartsWith(place), HasSubstr(cause)));
    EXPECT_EQ(outcome.out, "");
  }
}

TEST_F(OneRun, BadUsageGivesExitCode2) {
  EXPECT_EQ(stepbench({}).exit_code, 2);
  EXPECT_EQ(stepbench({"run"}).exit_code, 2);
  EXPECT_EQ(stepbench({"walk"}).exit_code, 2);
  EXPECT_EQ(stepbench({"run", "a.toml", "--jobs", "many"}).exit_code, 2);
}

TEST_F(OneRun, NewWritesAScenarioThatPassesOnEveryMachineAndOverwritesNothing) {
  for (const std::string machine : {"printer", "laser", "mill", "corexy", "delta"}) {
    ASSERT_EQ(stepbench({"new", machine + ".toml", "--machine", machine}).exit_code, 0);
    const Report report = stepbench({"run", machine + ".toml", "--json"}).report();
    EXPECT_EQ(report.verdict, Verdict::pass) << harness::summary_of(report);
    EXPECT_EQ(report.machine, machine);
  }
  EXPECT_EQ(stepbench({"new", "mill.toml"}).exit_code, 2);
  EXPECT_THAT(read("mill.toml"), HasSubstr("machine = \"mill\""));
}

TEST_F(OneRun, NewNamesAJobRelativeToTheScenario) {
  folder.write("jobs/my \"part\".gcode", "G1 X1 F600\n");
  ASSERT_EQ(stepbench({"new", "cases/a.toml", "--job", "jobs/my \"part\".gcode"}).exit_code, 0);
  EXPECT_EQ(stepbench({"run", "cases/a.toml", "--json"}).report().motors.at("X").pulses, 80U);
}

TEST_F(OneRun, ListShowsWhatIsBuiltIn) {
  const std::string all = stepbench({"list"}).out;
  for (const char* name : {"corexy", "drv8825", "basics/cube.toml"})
    EXPECT_THAT(all, HasSubstr(name));
  EXPECT_THAT(stepbench({"list", "keys"}).out, HasSubstr("motors.*.pulses"));
  EXPECT_THAT(stepbench({"list", "config", "--machine", "mill"}).out, HasSubstr("grbl_mode"));
  EXPECT_THAT(stepbench({"list", "driver"}).err, HasSubstr("drivers"));
}

}  // namespace
}  // namespace stepbench::test
