#include "harness/report/verdict.hpp"

#include <gmock/gmock.h>

#include "harness/scenario/scenario.hpp"
#include "tests/harness/report/sample.hpp"

namespace stepbench::harness {
namespace {

Verdict verdict_on(Report report, const Expect& expect) {
  give_verdict(report, expect);
  return report.verdict;
}

bool meets(const Expectation& wanted) {
  const Report report{.ended = "finished", .time = {.motion_s = 2}};
  return verdict_on(report, {.values = {wanted}}) == Verdict::pass;
}

TEST(Verdicts, ExactlyTheExpectedRulesMustFire) {
  const Report fired{.violations = {short_pulse()}};
  EXPECT_EQ(verdict_on({}, {}), Verdict::pass);
  EXPECT_EQ(verdict_on(fired, {}), Verdict::fail);
  EXPECT_EQ(verdict_on(fired, {.violations = {"step_high"}}), Verdict::pass);
  EXPECT_EQ(verdict_on(fired, {.violations = {"step_high", "path"}}), Verdict::fail);
  EXPECT_EQ(verdict_on({.violations = {short_pulse(), {"path"}}}, {.violations = {"step_high"}}),
            Verdict::fail);
}

TEST(Verdicts, BoundsAreInclusive) {
  EXPECT_TRUE(meets({.key = "time.motion_s", .min = 2, .max = 2}));
  EXPECT_FALSE(meets({.key = "time.motion_s", .max = 1.999}));
  EXPECT_FALSE(meets({.key = "time.motion_s", .min = 2.001}));
}

TEST(Verdicts, AValueMustMatchInKindToo) {
  EXPECT_TRUE(meets({.key = "ended", .equals = std::string("finished")}));
  EXPECT_FALSE(meets({.key = "time.motion_s", .equals = std::string("2")}));
}

TEST(Verdicts, AFigureThatIsUnknownOrAbsentMeetsNoBound) {
  EXPECT_FALSE(meets({.key = "queue.underruns", .max = 5}));
  EXPECT_FALSE(meets({.key = "queue.underruns", .equals = 0.0}));
  EXPECT_FALSE(meets({.key = "outputs.fan.changes", .max = 5}));
  EXPECT_TRUE(meets({.key = "queue.underruns", .equals = nullptr}));
}

TEST(Verdicts, AnErrorPassesOnlyWhereThatErrorIsExpected) {
  const Report lost{.error = "no answer for 10 s"};
  EXPECT_EQ(verdict_on(lost, {}), Verdict::error);
  EXPECT_EQ(verdict_on(lost, {.error = "limit switch"}), Verdict::error);
  EXPECT_EQ(verdict_on(lost, {.error = "no answer"}), Verdict::pass);
  EXPECT_EQ(verdict_on({}, {.error = "no answer"}), Verdict::fail);
  EXPECT_EQ(verdict_on({.error = "no answer", .violations = {short_pulse()}}, {.error = ""}),
            Verdict::fail);
}

TEST(Verdicts, AnExpectedWarningMustCome) {
  EXPECT_EQ(verdict_on({.warnings = {"M0 was skipped"}}, {.warnings = {"M0"}}), Verdict::pass);
  EXPECT_EQ(verdict_on({.warnings = {"M0 was skipped"}}, {.warnings = {"M6"}}), Verdict::fail);
}

TEST(Verdicts, ADemandThatTheCallerAddedCounts) {
  EXPECT_EQ(verdict_on({.expectations = {{"baseline", false, "it grew"}}}, {}), Verdict::fail);
}

}  // namespace
}  // namespace stepbench::harness
