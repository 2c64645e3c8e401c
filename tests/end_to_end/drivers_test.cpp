#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace stepbench::test {
namespace {

TEST(Drivers, ReversalsOnSlowDriversFailByDefaultAndPassWithTheirSettings) {
  const std::vector<std::pair<std::string, Arguments>> cures{
      {"dm542",
       {"--set", "config.microseconds_per_step_pulse=2.5", "--set",
        "config.microseconds_step_low=2.5", "--set", "config.microseconds_dir_setup=5"}},
      {"g201",
       {"--set", "config.microseconds_step_low=4", "--set", "config.microseconds_dir_hold=20"}}};
  for (const auto& [model, cure] : cures) {
    for (const std::string edge : {"rising", "falling"}) {
      SCOPED_TRACE(testing::Message() << model << " " << edge);
      Arguments run{
          "run",   "scenarios/jobs/back_and_forth.gcode", "--set", "driver.model=" + model,
          "--set", "driver.active_edge=" + edge,          "--json"};
      EXPECT_THAT(rules_of(run_stepbench(run).report()),
                  testing::ElementsAre(model == "g201" ? "dir_hold" : "step_high"));
      run.insert(run.end(), cure.begin(), cure.end());
      const Outcome cured = run_stepbench(run);
      EXPECT_EQ(cured.exit_code, 0) << cured.out;
    }
  }
}

}  // namespace
}  // namespace stepbench::test
