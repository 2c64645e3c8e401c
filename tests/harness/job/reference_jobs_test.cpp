// Real slicer and CAM output, against figures from an independent model.
#include <gmock/gmock.h>

#include <sstream>

#include "harness/job/job.hpp"
#include "tests/support/files.hpp"
#include "tests/support/refusal.hpp"

namespace stepbench::harness {
namespace {

class ReferenceJobs : public testing::Test {
 protected:
  void SetUp() override {
    const auto folder = test::reference_dir();
    if (!folder) GTEST_SKIP() << "no reference jobs";
    jobs_ = *folder / "jobs";
  }

  JobSurvey survey(const std::string& job, const std::string& machine) const {
    return survey_job({jobs_ / job}, load_machine(machine));
  }

  std::filesystem::path jobs_;
};

TEST_F(ReferenceJobs, EachHasTheExpectedTimePositionsAndPulses) {
  std::istringstream table(test::read_file(jobs_ / "expected.tsv"));
  std::string job;
  std::string machine;
  std::getline(table, job);
  int rows = 0;
  for (double seconds = 0; table >> job >> machine >> seconds; ++rows) {
    SCOPED_TRACE(job);
    const JobSurvey found = survey(job, machine);
    EXPECT_NEAR(found.ideal_s, seconds, seconds * 0.002);
    double expected = 0;
    for (const Motor motor : {motor_x, motor_y, motor_z, motor_e}) {
      table >> expected;
      EXPECT_EQ(found.end_steps[motor], expected) << motor_names[motor];
    }
    for (const Motor motor : {motor_x, motor_y, motor_z, motor_e}) {
      table >> expected;
      EXPECT_NEAR(found.pulses[motor], expected, expected * 0.0005) << motor_names[motor];
    }
  }
  EXPECT_GE(rows, 12);
}

TEST_F(ReferenceJobs, FirmwareRetractionLeavesTheCubesPathAsItIs) {
  const JobSurvey plain = survey("prusa_cube.gcode", "printer");
  const JobSurvey retracting = survey("prusa_cube_firmware_retract.gcode", "printer");
  for (const Motor motor : {motor_x, motor_y, motor_z}) {
    EXPECT_EQ(retracting.end_steps[motor], plain.end_steps[motor]);
    EXPECT_EQ(retracting.pulses[motor], plain.pulses[motor]);
  }
}

TEST_F(ReferenceJobs, SubroutinesAreRefusedAtTheirFirstLine) {
  EXPECT_THAT(test::refusal([&] { survey("linuxcnc_owords.ngc", "mill"); }),
              testing::HasSubstr("linuxcnc_owords.ngc:22: subroutines"));
}

}  // namespace
}  // namespace stepbench::harness
