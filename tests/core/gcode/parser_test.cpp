#include "core/gcode/parser.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <string>

namespace stepbench::test {
namespace {

// The line's commands in the order in which they act, or its fault.
std::string parsed(std::string_view line) {
  core::gcode::Parser parser;
  std::string text(parser.parse(line));
  for (core::gcode::Command command; parser.next(command);) {
    text += text.empty() ? "" : "|";
    if (command.code.letter != 0)
      text += fmt::format("{}{}", command.code.letter, command.code.number);
    if (command.code.subcode != 0) text += fmt::format(".{}", command.code.subcode);
    for (char letter = 'A'; letter <= 'Z'; ++letter) {
      if (command.has(letter)) text += fmt::format(" {}{}", letter, command.get(letter));
    }
  }
  return text;
}

TEST(Parser, ReadsNoExponentAndNoHexadecimal) {
  EXPECT_EQ(parsed("G1X1E2"), "G1 E2 X1");
  EXPECT_EQ(parsed("G0Y0X10"), "G0 X10 Y0");
}

TEST(Parser, PassesOverCaseBlanksCommentsAndLineNumbers) {
  EXPECT_EQ(parsed("n10 g01\tx.5 (a (b) c) Y +5. ; Z9"), "G1 X0.5 Y5");
  EXPECT_EQ(parsed("%"), "");
  EXPECT_EQ(parsed("G92.10"), "G92.1");
}

TEST(Parser, RoundsNumbersAsTheCLibraryDoes) {
  EXPECT_EQ(parsed("G1 X-123.456789 Y0.1000000000000000000000001"), "G1 X-123.456789 Y0.1");
}

TEST(Parser, PutsModesFirstAndTheMoveAfterTheTools) {
  EXPECT_EQ(parsed("M400 G0 G90 X1 M3 S500 G4 P2"), "G90|M3 S500|G4 P2|G0 X1|M400");
}

TEST(Parser, GivesAWordToTheCodeThatTakesIt) {
  EXPECT_EQ(parsed("S500 M3"), "M3 S500");
  EXPECT_EQ(parsed("M106 S9 F100"), " F100|M106 S9");
  EXPECT_EQ(parsed("M201 X1000"), "M201 X1000");
  EXPECT_EQ(parsed("M8 X10 F5"), "M8|G0 F5 X10");
  EXPECT_EQ(parsed("G28 X Y"), "G28 X0 Y0");
}

TEST(Parser, TakesMessagesAndMacrosForNoMove) {
  EXPECT_EQ(parsed("M117 X10, then G0!"), "M117");
  EXPECT_EQ(parsed("PRINT_START X10"), "");
}

TEST(Parser, NamesWhatIsNotGcode) {
  EXPECT_EQ(parsed("G1 X1,5"), "a decimal comma; write a point");
  EXPECT_EQ(parsed("G1 X#1"), "a character that is not G-code");
  EXPECT_EQ(parsed("G1 X"), "a letter with no number");
  EXPECT_EQ(parsed("G1 X-"), "a sign with no number");
  EXPECT_EQ(parsed("G1 X1000000000"), "a number that is too large");
  EXPECT_EQ(parsed("G1.25"), "a code that does not exist");
}

}  // namespace
}  // namespace stepbench::test
