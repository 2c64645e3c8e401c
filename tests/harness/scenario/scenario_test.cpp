#include "harness/scenario/scenario.hpp"

#include <gmock/gmock.h>

#include "harness/job/job.hpp"
#include "tests/support/files.hpp"
#include "tests/support/refusal.hpp"

namespace stepbench::harness {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Scenario stored(const std::vector<std::string>& overrides = {}) {
  return load_scenario(test::source_dir() / "tests/harness/scenario/version_1.toml", overrides);
}

// `text` starts on line 2.
Scenario with_job(const std::string& text, const std::vector<std::string>& overrides = {}) {
  return parse_scenario("gcode = 'G1 X1'\n" + text, "s.toml", overrides);
}

TEST(Scenario, ABareJobGetsAllTheDefaults) {
  const test::TempDir folder;
  const Scenario scenario = load_scenario(folder.write("part.nc", "G1 X1"));
  EXPECT_EQ(scenario.job.path, folder.path() / "part.nc");
  EXPECT_EQ(scenario.machine.name, "printer");
  EXPECT_EQ(scenario.target, TargetKind::sim);
  EXPECT_EQ(scenario.drivers[motor_x].model, "a4988");
  EXPECT_EQ(scenario.machine.queue_bytes, 4096U);
  EXPECT_EQ(scenario.link.baud, 115200U);
  EXPECT_EQ(scenario.host.capacity, 8U);
}

TEST(Scenario, VersionOneSetsTheMachineAndItsDrivers) {
  const Scenario scenario = stored();
  EXPECT_EQ(scenario.target, TargetKind::emu);
  EXPECT_EQ(scenario.seed, 7U);
  EXPECT_EQ(scenario.machine.limits.acceleration_mm_s2, 1500);
  EXPECT_EQ(scenario.machine.motors[motor_x].enable.name(), "2.10");
  EXPECT_EQ(scenario.machine.spindle.value_or(SpindleConfig{}).max_rpm, 12000);
  EXPECT_EQ(scenario.machine.queue_bytes, 1024U);
  EXPECT_EQ(scenario.machine.baud, 250000U);
  EXPECT_EQ(scenario.drivers[motor_x].step_high_ns, 2100);
  EXPECT_EQ(scenario.drivers[motor_z].model, "dm542");
  EXPECT_EQ(scenario.drivers[motor_z].step_high_ns, 3000);
  EXPECT_EQ(scenario.drivers[motor_z].active_edge, ActiveEdge::falling);
  EXPECT_THAT(scenario.warnings, testing::IsEmpty());
}

TEST(Scenario, VersionOneSetsTheLinkTheHostAndTheLimits) {
  const Scenario scenario = stored();
  EXPECT_EQ(scenario.link.drop_rate, 1e-4);
  EXPECT_EQ(scenario.host.window, Window::completed);
  EXPECT_EQ(scenario.host.refill, Refill::low_water);
  EXPECT_EQ(scenario.host.capacity, 5U);
  EXPECT_EQ(scenario.limits.step_gap_ratio, 2.5);
  EXPECT_EQ(scenario.rmi.turn6, -1);
  EXPECT_EQ(scenario.rmi.origin_mm, (std::array<double, 3>{500, 0, 300.5}));
  EXPECT_EQ(scenario.interrupt_cycles.at("TIMER0"), 200U);
}

TEST(Scenario, VersionOneSetsEventsAndExpectations) {
  const Scenario scenario = stored();
  ASSERT_EQ(scenario.events.size(), 3U);
  EXPECT_EQ(scenario.events[0].for_ms, 0.2);
  EXPECT_EQ(scenario.events[1].at_line, 2U);
  EXPECT_EQ(scenario.events[1].pin.name(), "1.24");
  EXPECT_THAT(scenario.events[2].lines, ElementsAre("M999", "G0 X0"));
  EXPECT_THAT(scenario.expect.violations, ElementsAre("step_high"));
  EXPECT_EQ(scenario.expect.error, "halted");
  const std::vector<Expectation>& values = scenario.expect.values;
  ASSERT_EQ(values.size(), 4U);
  EXPECT_TRUE(values[0].equals == Expectation::Value{0.0});
  EXPECT_EQ(values[1].key, "time.motion_s");
  EXPECT_EQ(values[1].min, 1);
  EXPECT_EQ(values[1].max, 2.1);
  EXPECT_TRUE(values[3].equals == Expectation::Value{nullptr});
}

TEST(Scenario, OverridesWinOverTheFileAndTheLastOfThemWins) {
  const Scenario scenario =
      stored({"host.capacity=3", "host.capacity = 2", "config.acceleration=500", "target=sim",
              "event.1.at_ms=10", "expect.violations=path,speed", "expect.time.motion_s.max=9"});
  EXPECT_EQ(scenario.host.capacity, 2U);
  EXPECT_EQ(scenario.machine.limits.acceleration_mm_s2, 500);
  EXPECT_EQ(scenario.target, TargetKind::sim);
  EXPECT_EQ(scenario.events[0].at_ms, 10);
  EXPECT_THAT(scenario.expect.violations, ElementsAre("path", "speed"));
  EXPECT_EQ(scenario.expect.values[1].max, 9);
  EXPECT_THAT(test::refusal([] { stored({"host.capacity=0"}); }),
              testing::StartsWith("--set host.capacity: "));
}

TEST(Scenario, AnEmptyListOfEventsIsNoEvent) {
  EXPECT_TRUE(with_job("event = []").events.empty());
  EXPECT_TRUE(stored({"event=[]"}).events.empty());
}

TEST(Scenario, AutomaticCapacityFollowsTheBlend) {
  EXPECT_EQ(stored({"host.blend=FINE"}).host.capacity, 1U);
  EXPECT_EQ(stored({"host.blend=100"}).host.capacity, 8U);
}

TEST(Scenario, PathsAreRelativeToItAndFirmwareImpliesEmu) {
  const test::TempDir folder;
  folder.write("jobs/a.nc", "G1 X1");
  folder.write("cases/fw.bin", "");
  folder.write("cases/config", load_machine_config("laser").text());
  const Scenario scenario = load_scenario(folder.write(
      "cases/a.toml", "job = '../jobs/a.nc'\nmachine = 'config'\nfirmware = 'fw.bin'"));
  EXPECT_TRUE(equivalent(scenario.job.path, folder.path() / "jobs/a.nc"));
  EXPECT_TRUE(scenario.machine.laser);
  EXPECT_EQ(scenario.target, TargetKind::emu);
}

TEST(Scenario, AFaultInItsOwnGCodeIsToldAtTheScenariosLine) {
  const Scenario scenario = parse_scenario("\ngcode = '''\nG1 X1\nG81\n'''\n", "s.toml");
  EXPECT_THAT(test::refusal([&] { survey_job(scenario.job, scenario.machine); }),
              testing::StartsWith("s.toml:4: G81"));
}

TEST(Scenario, AConfigKeyWithNoEffectGetsAWarning) {
  EXPECT_THAT(with_job("config.panel.enable = true").warnings,
              ElementsAre(HasSubstr("s.toml:2: config.panel.enable has no effect")));
}

TEST(Scenario, BadInputIsRefusedWithItsLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"machin = 'mill'", "did you mean \"machine\"?"},
      {"host.capactiy = 2", "did you mean \"host.capacity\"?"},
      {"host.baud = 9600", "did you mean \"link.baud\"?"},
      {"config.acceleraton = 1", "did you mean \"config.acceleration\"?"},
      {"machine = 'lazer'", "did you mean \"laser\"?"},
      {"machine = mill", "text goes in quotes"},
      {"machine = “mill”", "typographic quotes"},
      {"driver = 'a4988'", "set driver.model"},
      {"driver.model = 'a4989'", "not a built-in driver"},
      {"version = 2", "reads version 1"},
      {"port = 'ttyACM0'", "no file can move a machine"},
      {"firmware = 'absent.bin'", "was not found"},
      {"link.latency_ms = 0,5", "decimal comma"},
      {"link.latency_ms = nan", "finite"},
      {"link.latency_ms = inf", "finite"},
      {"link.drop_rate = 1.5", "from 0 to 1"},
      {"link.baud = 0", "must be from"},
      {"host.capacity = 2.5", "whole number"},
      {"host.window = 'complete'", "did you mean \"completed\"?"},
      {"time_limit_s = 1e9", "must be from"},
      {"config.acceleration = -1", "above 0"},
      {"expect.violations = ['step_hi']", "did you mean \"step_high\"?"},
      {"expect.time.motion_s = { min = 2, max = 1 }", "no room"},
      {"event = [{ do = 'pause' }]", "at_ms or at_line"},
      {"event = [{ at_ms = 1, do = 'puase' }]", "did you mean \"pause\"?"},
      {"event = [{ at_ms = 1, do = 'block_interrupts' }]", "needs for_ms"},
      {"event = [{ at_ms = 1, do = 'stop', pin = '1.2' }]", "does not go with stop"},
      {"event.do = 'stop'", "double brackets"}};
  for (const auto& bad : cases) {
    EXPECT_THAT(test::refusal([&] { with_job(bad.first); }),
                testing::AllOf(testing::StartsWith("s.toml:2: "), HasSubstr(bad.second)));
  }
}

TEST(Scenario, DotsInTextAndCommentsDoNotCountAsAKeysDepth) {
  const std::string dots(100, '.');
  EXPECT_EQ(with_job("# it's " + dots + "\ndescription = \"\\\"" + dots + '"').description,
            '"' + dots);
  EXPECT_EQ(with_job("description = '''\n'" + dots + "''''").description, "'" + dots + "'");
  EXPECT_THAT(test::refusal([&] { with_job("'a b'" + dots + " = 1"); }),
              HasSubstr("s.toml:2: a key can"));
}

TEST(Scenario, ItNeedsExactlyOneJob) {
  EXPECT_THAT(test::refusal([] { parse_scenario("seed = 1", "s.toml"); }), HasSubstr("has no job"));
  EXPECT_THAT(test::refusal([] { with_job("job = 'a.nc'"); }), HasSubstr("both given"));
}

}  // namespace
}  // namespace stepbench::harness
