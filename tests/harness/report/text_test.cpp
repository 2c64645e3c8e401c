// The report as a summary, as JUnit and as CSV.
#include <gmock/gmock.h>

#include "harness/report/csv.hpp"
#include "harness/report/junit.hpp"
#include "harness/report/wording.hpp"
#include "tests/harness/report/sample.hpp"
#include "tests/support/program.hpp"

namespace stepbench::harness {
namespace {

TEST(Summary, AFailureNamesTheMotorTheMomentTheLineAndTheCure) {
  EXPECT_EQ(message_of(short_pulse()),
            "X: STEP high for 1.21 us, drv8825 needs 1.90 us; first at 0.412 s, line 37; "
            "18,204 times. Raise microseconds_per_step_pulse to 2.");
}

TEST(Summary, ItShowsTheVerdictTheMarginsAndWhyTheMotionWasSlow) {
  const std::string text = summary_of(sample_report());
  EXPECT_THAT(text, testing::StartsWith("FAIL cube.toml host.capacity=2 (printer on emu)\n"));
  for (const char* part : {"1.21 us (-0.69)", "2 in flight are too few", "94 of 4,096 bytes",
                           "[step_high] X: ", "is 7, expected 0", "M0 was skipped"}) {
    EXPECT_THAT(text, testing::HasSubstr(part));
  }
}

TEST(Summary, ACaptureAndAVirtualBoardSayWhatTheyDidNotJudge) {
  Report report{.target = "capture", .position_source = "pins"};
  EXPECT_THAT(summary_of(report), testing::HasSubstr("not judged speed, acceleration"));
  report.target = "emu";
  EXPECT_THAT(summary_of(report), testing::HasSubstr("a virtual board knows no job"));
  report.ended = "finished";
  EXPECT_THAT(summary_of(report), testing::Not(testing::HasSubstr("not judged")));
}

TEST(Wording, OnlyValidTextWithNoControlsIsPrintable) {
  EXPECT_EQ(printable("würfel\t立方体 🙂\n"), "würfel\t立方体 🙂\n");
  EXPECT_EQ(printable("a\033b\rc\xFF"), "a\uFFFDb\uFFFDc\uFFFD");
  EXPECT_EQ(printable("\xC0\xAF"), "\uFFFD\uFFFD");
  EXPECT_EQ(printable("\xED\xA0\x80"), "\uFFFD\uFFFD\uFFFD");
}

TEST(Junit, ItIsWellFormedWithEveryByteInEveryText) {
  std::string bytes = "]]>&#0;\xEF\xBF\xBE";
  for (int byte = 0; byte < 256; ++byte) bytes += static_cast<char>(byte);
  const std::vector<Report> reports{
      {.scenario = bytes, .target = bytes, .machine = bytes, .error = bytes, .warnings = {bytes}},
      sample_report(),
      {.verdict = Verdict::pass}};
  const test::TempDir folder;
  const test::Outcome outcome = test::run_program(
      {"xmllint", "--xpath", "concat(count(//testcase), count(//failure), //testsuite/@errors)",
       folder.write("all.xml", to_junit(reports))});
  EXPECT_THAT(outcome.out, testing::StartsWith("311")) << outcome.err;
}

TEST(Csv, NoTextBecomesAFormulaAndNumbersStayNumbers) {
  const auto row = [](const std::vector<Figure>& cells) { return csv_row(cells); };
  EXPECT_EQ(row({-1.5, std::string("-2"), Figure{}, true}), "-1.5,-2,,true\n");
  EXPECT_EQ(row({std::string("a,\"b\"")}), "\"a,\"\"b\"\"\"\n");
  for (const std::string formula : {"=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1"}) {
    EXPECT_EQ(row({formula}), "\"'" + formula + "\"\n");
  }
}

}  // namespace
}  // namespace stepbench::harness
