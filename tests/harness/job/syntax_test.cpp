// G-code as it is really written, and what is skipped or refused.
#include "harness/job/limits.hpp"
#include "tests/harness/job/reading.hpp"

namespace stepbench::harness {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

TEST(Syntax, EverySpellingOfAMoveReachesTheSamePlace) {
  for (const char* line :
       {"G1 X0.5 Y5", "g1x.5y5.", "G01 X 0.5 Y+5", "N10 G1 X0.50 Y05*71", "\tG1\tX.5\tY5\t",
        "(a) G1 (b (c)) X.5 Y5 ; X9", "/G1 X.5 Y5", "X.5 Y5", "Y5 X.5 G1", "G1\u00A0X.5 Y5",
        "G1 X.5 Y5 (never closed", "G1 X.5 Y5 ; 1,5 #1 [é] 日本語"}) {
    EXPECT_THAT(Reading().position(line), is_at(0.5, 5, 0)) << line;
  }
}

TEST(Syntax, NumbersAreNeverHexadecimalAndHaveNoExponent) {
  EXPECT_THAT(Reading().position("G0Y0X10"), is_at(10, 0, 0));
  EXPECT_THAT(Reading().position("G1X1E2"), is_at(1, 0, 0, 2));
  EXPECT_EQ(Reading().sent("g1x1e2"), "G1X1E2");
  EXPECT_THAT(Reading("mill").refusal("G1 X1e-3"), HasSubstr("exponent"));
}

TEST(Syntax, LinesWithNoCommandSendNothing) {
  for (const char* line : {"", " \t", "%", "; G1 X1", "(G1 X1)", "N5", "O1001 (part)"}) {
    EXPECT_EQ(Reading().sent(line), "") << line;
  }
}

TEST(Syntax, AModalMoveIsSentWithItsGWord) {
  Reading mill("mill");
  EXPECT_EQ(mill.sent("X1"), "G0 X1");
  EXPECT_EQ(mill.sent("G1 X2 F100\nY3 F200"), "G1 Y3 F200");
  EXPECT_EQ(mill.sent("G2 X4 I1\nX2 I-1"), "G2 X2 I-1");
}

TEST(Syntax, TheCodesOfALineAreSentInTheOrderInWhichTheyAct) {
  EXPECT_EQ(Reading("mill").sent("G0 G90 X1 M3 S500"), "G90 M3 S500 G0 X1");
  EXPECT_EQ(Reading("mill").sent("M30 G1 X1 G4 P1 G20"), "G20 G4 P1 G1 X1 M30");
  EXPECT_THAT(Reading("mill").position("G1 X1 G20"), is_at(25.4, 0, 0));
}

TEST(Skipping, EachCodeGetsOneWarningWithItsFirstLineAndCount) {
  EXPECT_THAT(Reading().survey("G1 X1\nM73 P1\nPRINT_START BED=60\nM73 P2\nM73 P3\n").warnings,
              ElementsAre("job:2: M73 is skipped (3 times, first here)",
                          "job:3: PRINT_START is skipped (once)"));
}

TEST(Skipping, WhatLeavesThePathAloneIsNotSent) {
  for (const char* line : {"M0", "M0 Change the filament, then press", "T1 M6", "G40", "G49", "G80",
                           "M201 X500 Y500", "M117 G1 X5 at 1,5 #2", "M862.3 P \"MK3S\"",
                           "EXCLUDE_OBJECT_START NAME=a", "$$", "M104 S200"}) {
    Reading mill("mill");
    EXPECT_EQ(mill.sent(line), "") << line;
    EXPECT_THAT(mill.reader().position(), is_at(0, 0, 0)) << line;
    EXPECT_FALSE(mill.reader().warnings().empty()) << line;
  }
}

TEST(Skipping, TheRestOfTheLineStillRuns) {
  EXPECT_EQ(Reading("mill").sent("G17 G40 G49 G80 G90"), "G17 G90");
  EXPECT_EQ(Reading("mill").sent("G43 Z15 H1"), "G0 Z15");
  EXPECT_EQ(Reading().sent("M204 P500 S800"), "M204 S800");
}

TEST(Skipping, AJobOfEndlessDifferentCodesHasABoundedListOfWarnings) {
  std::string job;
  for (int code = 2000; code < 2500; ++code) job += "M" + std::to_string(code) + "\n";
  const std::vector<std::string> warnings = Reading().survey(job).warnings;
  ASSERT_EQ(warnings.size(), 101U);
  EXPECT_THAT(warnings.back(), HasSubstr("400 times"));
}

TEST(Refusing, WhatWouldChangeThePathIsRefusedWithItsLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"G81 X1 Y1 Z-1 R1", "canned cycle"},
      {"G41 D1", "cutter compensation"},
      {"G38.2 Z-5", "probing"},
      {"G68 R30", "G68 is not supported"},
      {"G93", "mode of feed"},
      {"G90.1", "absolute arc centres"},
      {"#1=5", "parameters"},
      {"G1 X#1", "parameters"},
      {"G1 X[1+2]", "expressions"},
      {"o100 sub", "subroutines"},
      {"M98 P1", "subroutine"},
      {"GOTO 10", "branches"},
      {"M200 D1.75", "volume"},
      {"SET_GCODE_OFFSET Z=1", "would change the path"},
      {"G1 B10", "axis"},
      {"G1 A10", "axis"},
      {"T1", "another extruder"},
      {"M104 S{temperature}", "placeholder"},
      {"GO X10", "is not G-code"},
      {"Dear reader", "is not G-code"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(Reading().refusal("G21\n" + line),
                testing::AllOf(StartsWith("job:2: "), HasSubstr(cause)));
  }
}

TEST(Refusing, BadNumbersAreRefusedWithTheirLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"G1 X1,5", "\"X1,5\" has a decimal comma"},
      {"G1 Xnan", "finite"},
      {"G1 X-inf", "finite"},
      {"G1 X1.2.3", "finite"},
      {"G1 X", "no number"},
      {"G1 X1 X2", "twice"},
      {"G1 X1 F0", "above 0"},
      {"G1 X1 F-100", "above 0"},
      {"M92 X0", "above 0"},
      {"M204 S0", "above 0"},
      {"G4 P-1", "negative"},
      {"G1.25 X1", "no code"},
      {"G1 X1000000000", "too large"},
      {"G1 X" + std::string(400, '9'), "finite"},
      {"G1 X999999999", "steps from zero"},
      {"G1 X0." + std::string(max_command_characters, '1'), "over 200 characters"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(Reading().refusal("G21\n" + line),
                testing::AllOf(StartsWith("job:2: "), HasSubstr(cause)));
  }
}

TEST(Refusing, ARefusedLineChangesNothing) {
  Reading laser("laser");
  EXPECT_THAT(laser.refusal("G91 G20 M5 G1 X1 F0"), HasSubstr("above 0"));
  const Move move = laser.move("G1 X5\nG1 X10 S1");
  EXPECT_THAT(move.end, is_at(10, 0, 0));
  EXPECT_EQ(move.laser_power, 1);
}

TEST(Refusing, AJobOfOverThirtyDaysIsRefusedAtTheLineThatPassesThem) {
  EXPECT_THAT(test::refusal([] { Reading().survey("G4 S2000000\nG4 S600000\nG1 X1\n"); }),
              StartsWith("job:2: by this line the job takes over 30 days"));
  EXPECT_THAT(test::refusal([] { Reading().survey("G1 X100 F0.001\nG1 X0\n"); }),
              StartsWith("job:1: by this line"));
}

}  // namespace
}  // namespace stepbench::harness
