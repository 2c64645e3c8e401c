// Packets and rules as FANUC's manual B-84184EN/03 gives them. The numbers are its sections'.
#include <gmock/gmock.h>

#include <map>

#include "harness/base/error.hpp"
#include "hil/rmi/address.hpp"
#include "tests/hil/rmi/robot_rig.hpp"

namespace stepbench::test {
namespace {

using testing::HasSubstr;
using testing::MatchesRegex;

// The manual's notation as a regular expression. A word in angle brackets is a type.
std::string pattern_of(const std::string& notation) {
  const std::map<std::string, std::string> types{{"<byte>", "-?[0-9]{1,3}"},
                                                 {"<short>", "[0-9]{1,5}"},
                                                 {"<integer>", "[0-9]{1,10}"},
                                                 {"<float>", "-?[0-9]+\\.[0-9]+"}};
  std::string pattern;
  for (std::size_t i = 0; i < notation.size(); ++i) {
    if (notation[i] == '<') {
      const std::size_t end = notation.find('>', i);
      pattern += types.at(notation.substr(i, end - i + 1));
      i = end;
    } else if (notation[i] == '{' || notation[i] == '}') {
      pattern += {'[', notation[i], ']'};
    } else {
      pattern += notation[i];
    }
  }
  return pattern + "\r\n";
}

const std::string pose_notation =
    R"("Configuration":{"UToolNumber":<byte>,"UFrameNumber":<byte>,"Front":<byte>,"Up":<byte>,)"
    R"("Left":<byte>,"Flip":<byte>,"Turn4":<byte>,"Turn5":<byte>,"Turn6":<byte>},)"
    R"("Position":{"X":<float>,"Y":<float>,"Z":<float>,"W":<float>,"P":<float>,"R":<float>,)"
    R"("Ext1":<float>,"Ext2":<float>,"Ext3":<float>})";

TEST(RmiManual, EachPacketOfTheSenderHasTheManualsNamesAndTypes) {
  const std::map<std::string, std::string> manual{
      {"FRC_Disconnect", R"({"Communication":"FRC_Disconnect"})"},                  // 2.2.2
      {"FRC_Initialize", R"({"Command":"FRC_Initialize","GroupMask":<byte>})"},     // 2.3.1
      {"FRC_Abort", R"({"Command":"FRC_Abort"})"},                                  // 2.3.2
      {"FRC_Pause", R"({"Command":"FRC_Pause"})"},                                  // 2.3.3
      {"FRC_Continue", R"({"Command":"FRC_Continue"})"},                            // 2.3.4
      {"FRC_GetStatus", R"({"Command":"FRC_GetStatus"})"},                          // 2.3.7
      {"FRC_ReadCartesianPosition", R"({"Command":"FRC_ReadCartesianPosition"})"},  // 2.3.14
      {"FRC_Reset", R"({"Command":"FRC_Reset"})"},                                  // 2.3.20
      {"FRC_SetUFrameUTool",                                                        // 2.3.6
       R"({"Command":"FRC_SetUFrameUTool","UFrameNumber":<byte>,"UToolNumber":<byte>})"},
      {"FRC_WaitTime",  // 2.4.4
       R"({"Instruction":"FRC_WaitTime","SequenceID":<integer>,"Time":<float>})"},
      {"FRC_LinearMotion",  // 2.4.7
       R"({"Instruction":"FRC_LinearMotion","SequenceID":<integer>,)" + pose_notation +
           R"~(,"SpeedType":"(mmSec|InchMin)","Speed":<short>,"TermType":"(FINE|CNT)","TermValue":<byte>})~"}};
  RobotRig robot;
  const harness::Report report = robot.run(R"(
gcode = "G1 X0.0001 Y1 F100\nG1 X9 F600\nG4 P1000"
rmi = { frame = 2, group_mask = 1 }
event = [{ at_ms = 50, do = "hold" }, { at_ms = 100, do = "release" }, { at_ms = 200, do = "stop" },
         { at_ms = 400, do = "send", gcode = "G1 X0.1" }])");
  EXPECT_EQ(report.error, "");
  std::size_t checked = 0;
  for (const auto& [name, notation] : manual) {
    EXPECT_FALSE(robot.requests_named(name).empty()) << name;
    for (const std::string& text : robot.requests) {
      if (text.find('"' + name + '"') == std::string::npos) continue;
      EXPECT_THAT(text, MatchesRegex(pattern_of(notation)));
      ++checked;
    }
  }
  EXPECT_EQ(checked, robot.requests.size());
}

class StandIn : public testing::Test {
 protected:
  StandIn() { robot.exchange(R"({"Command" : "FRC_Initialize"})"); }

  // With the blanks that the manual prints.
  std::string move(int id, double x_mm, const std::string& term = "FINE", double ms = 0.1) {
    return robot.exchange(
        R"({"Instruction" : "FRC_LinearMotion", "SequenceID" : )" + std::to_string(id) +
            R"(, "Configuration" : {"UToolNumber" : 1, "UFrameNumber" : 1, "Front" : 1, "Up" : 1, )"
            R"("Left" : 0, "Flip" : 0, "Turn4" : 0, "Turn5" : 0, "Turn6" : 0}, "Position" : {"X" : )" +
            std::to_string(500 + x_mm) +
            R"(, "Y" : 0, "Z" : 300, "W" : 180, "P" : 0, "R" : 0}, "SpeedType" : "mmSec", )"
            R"("Speed" : 50, "TermType" : ")" +
            term + R"(", "TermValue" : 100} )",
        ms);
  }

  RobotRig robot;
};

TEST_F(StandIn, ItsRepliesHaveTheManualsNamesAndTypes) {
  EXPECT_THAT(
      robot.exchange(R"({"Command":"FRC_GetStatus"})"),  // 2.3.7
      MatchesRegex(pattern_of(
          R"({"Command":"FRC_GetStatus","ErrorID":0,"ServoReady":1,"TPMode":0,"RMIMotionStatus":1,)"
          R"("ProgramStatus":0,"SingleStepMode":0,"NumberUTool":<byte>,"NextSequenceID":1,)"
          R"("NumberUFrame":<byte>,"Override":<byte>})")));
  EXPECT_THAT(robot.exchange(R"({"Command":"FRC_ReadCartesianPosition"})"),  // 2.3.14
              MatchesRegex(pattern_of(
                  R"({"Command":"FRC_ReadCartesianPosition","ErrorID":0,"TimeTag":<integer>,)" +
                  pose_notation + R"(,"Group":<byte>})")));
  EXPECT_EQ(move(1, 1, "FINE", 100),  // 2.4.7
            "{\"Instruction\":\"FRC_LinearMotion\",\"ErrorID\":0,\"SequenceID\":1}\r\n");
  EXPECT_THAT(robot.exchange("rubbish"),  // 2.4.19
              MatchesRegex(pattern_of(R"({"Command":"Unknown","ErrorID":<integer>})")));
}

TEST_F(StandIn, ANinthInstructionIsRefused) {  // 3.2
  for (int id = 1; id <= 8; ++id) EXPECT_EQ(move(id, id), "");
  EXPECT_THAT(move(9, 9), HasSubstr(R"("ErrorID":2556956,"SequenceID":9)"));
  robot.exchange("", 1000);
  EXPECT_EQ(robot.steps()[0], 8 * 80);
}

TEST_F(StandIn, AGapInTheIdsHoldsNewWorkUntilAResetWhileQueuedWorkRuns) {  // 3.3
  move(1, 1);
  EXPECT_THAT(move(3, 3), HasSubstr("2556957"));
  EXPECT_THAT(move(2, 2, "FINE", 200), HasSubstr("2556952"));
  EXPECT_EQ(robot.steps()[0], 80);
  robot.exchange(R"({"Command":"FRC_Reset"})");
  EXPECT_THAT(move(2, 2, "FINE", 200), HasSubstr(R"("ErrorID":0,"SequenceID":2)"));
  EXPECT_EQ(robot.steps()[0], 160);
}

TEST_F(StandIn, ACntMoveWaitsForTheNext) {  // 2.4.7
  EXPECT_EQ(move(1, 1, "CNT", 300), "");
  EXPECT_EQ(robot.steps()[0], 0);
  EXPECT_THAT(move(2, 2, "FINE", 300), testing::ContainsRegex("SequenceID.:1.*SequenceID.:2"));
  EXPECT_EQ(robot.steps()[0], 160);
}

TEST_F(StandIn, AnOverLongLineIsRefusedOnceAndTheNextIsRead) {
  EXPECT_EQ(robot.exchange(std::string(100'000, '[')),
            "{\"Command\":\"Unknown\",\"ErrorID\":2556950}\r\n");
  EXPECT_THAT(move(1, 1, "FINE", 100), HasSubstr(R"("ErrorID":0)"));
}

TEST(RmiAddress, ThePortIs16001UnlessGiven) {  // 2.2.1
  EXPECT_EQ(hil::rmi::parse_address("rmi://robot").text(), "robot:16001");
  EXPECT_EQ(hil::rmi::parse_address("[::1]:7").text(), "[::1]:7");
  for (const char* text : {"rmi://", "rmi://a:b", "rmi://a:70000", "rmi://a/b"}) {
    EXPECT_THROW(hil::rmi::parse_address(text), harness::InputError) << text;
  }
}

}  // namespace
}  // namespace stepbench::test
