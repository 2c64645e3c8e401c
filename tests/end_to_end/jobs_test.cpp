// Every bundled scenario, and the reference jobs against an independent model's results.
#include <map>
#include <sstream>

#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

TEST(BundledScenarios, AllPass) {
  const Outcome outcome = run_stepbench({"run", "scenarios", "--json"});
  EXPECT_EQ(outcome.exit_code, 0);
  const std::vector<Report> reports = outcome.reports();
  EXPECT_GE(reports.size(), 25U) << outcome.err;
  for (const Report& report : reports) {
    EXPECT_EQ(report.verdict, Verdict::pass) << harness::summary_of(report);
    EXPECT_THAT(read_file(source_dir() / report.scenario), StartsWith("# ")) << report.scenario;
  }
}

class ReferenceJob : public testing::TestWithParam<const char*> {
 protected:
  using Row = std::map<std::string, std::string>;

  void SetUp() override {
    const std::optional<fs::path> reference = reference_dir();
    if (!reference) GTEST_SKIP() << "there are no reference jobs here";
    jobs = *reference / "jobs";
  }

  Row expected_for(const std::string& job) const {
    std::istringstream table(read_file(jobs / "expected.tsv"));
    std::string headings;
    std::getline(table, headings);
    for (std::string line; std::getline(table, line);) {
      if (!line.starts_with(job + '\t')) continue;
      std::istringstream names(headings);
      std::istringstream cells(line);
      Row row;
      for (std::string name; names >> name;) cells >> row[name];
      return row;
    }
    throw std::runtime_error("expected.tsv has no row for " + job);
  }

  Report run_job(const std::string& job, const std::string& machine) const {
    const Outcome outcome = run_stepbench(
        {"run", jobs / job, "--machine", machine, "--set", "link.baud=921600", "--json"});
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return outcome.report();
  }

  static void expect_motors(Report report, const Row& row, std::string_view motors, double share) {
    for (const char letter : motors) {
      const std::string name(1, letter);
      const harness::MotorReport& motor = report.motors[name];
      const double pulses = std::stod(row.at(name + "_pulses"));
      EXPECT_NEAR(motor.position_steps.value_or(0), std::stod(row.at(name + "_position")), 1)
          << name;
      EXPECT_NEAR(motor.pulses.value_or(0), pulses, share * pulses) << name;
    }
  }

  fs::path jobs;
};

constexpr double pulse_share = 0.0005;
constexpr double pulse_share_with_arcs = 0.005;

TEST_P(ReferenceJob, PassesWithTheExpectedPositionsPulsesAndTime) {
  const Row row = expected_for(GetParam());
  const Report report = run_job(GetParam(), row.at("machine"));
  const bool arcs =
      run_program({"grep", "-qiE", "^[^;(]*G0?[23][^0-9]", jobs / GetParam()}).exit_code == 0;
  expect_motors(report, row, "XYZE", arcs ? pulse_share_with_arcs : pulse_share);
  const double ideal_s = std::stod(row.at("ideal_motion_s"));
  EXPECT_NEAR(report.time.motion_s.value_or(0), ideal_s, 0.02 * ideal_s);
  EXPECT_NEAR(report.time.ideal_s.value_or(0), ideal_s, 0.02 * ideal_s);
}

INSTANTIATE_TEST_SUITE_P(, ReferenceJob,
                         testing::Values("prusa_cube.gcode", "prusa_vase.gcode", "slic3r.gcode",
                                         "cura.gcode", "lightburn_smoothie_raster.nc",
                                         "fusion360_carvera.nc", "gcodetools_puzzle.gcode",
                                         "pcb2gcode_back.ngc", "shapeoko_numbered.gcode",
                                         "sketchucam_r_arcs.gcode", "ugs_no_spaces.gcode",
                                         "ugs_short_segments.gcode"));

TEST_F(ReferenceJob, TheCubeWithFirmwareRetractionMakesTheSameXYAndZ) {
  expect_motors(run_job("prusa_cube_firmware_retract.gcode", "printer"),
                expected_for("prusa_cube.gcode"), "XYZ", pulse_share);
}

TEST_F(ReferenceJob, SubroutinesAreRefusedAtTheirFirstLine) {
  const Outcome outcome = run_stepbench({"run", jobs / "linuxcnc_owords.ngc", "--machine", "mill"});
  EXPECT_EQ(outcome.exit_code, 2);
  const Outcome first = run_shell(
      "grep -nm1 -iE '^[^(]*(#|o[0-9<])' linuxcnc_owords.ngc | cut -d: -f1 | tr '\\n' :", jobs);
  EXPECT_THAT(outcome.err, HasSubstr("linuxcnc_owords.ngc:" + first.out + ' '));
}

}  // namespace
}  // namespace stepbench::test
