// The bytes on the wire, as docs/protocol.md has them.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>

#include "harness/link/dialects.hpp"
#include "tests/core/link/link_board.hpp"

namespace stepbench::test {
namespace {

using harness::sealed_line;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::StartsWith;
using Lines = std::vector<std::string>;

std::string repeated(std::string_view text, int times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

std::string with_xor(const std::string& line) {
  return fmt::format("{}*{}\n", line, core::wire::xor_of(line));
}

Lines unsealed(Lines lines) {
  for (std::string& line : lines) line = std::string(core::wire::unseal(line).value_or("damaged"));
  return lines;
}

class PlainProtocol : public testing::Test {
 protected:
  void SetUp() override { ASSERT_THAT(board.exchange(""), ElementsAre(core::wire::banner)); }
  LinkBoard board;
};

class BenchProtocol : public PlainProtocol {
 protected:
  void greet(std::string_view arguments) {
    ASSERT_THAT(tell({fmt::format("@hello {}", arguments)}, 20), Contains(StartsWith("hello ")));
  }
  Lines tell(const Lines& bodies, double wait_ms = 100) {
    std::string bytes;
    for (const std::string& body : bodies) bytes += sealed_line(body);
    return unsealed(board.exchange(bytes, wait_ms));
  }
};

TEST(Uart, EveryCommonBaudRateIsMetWithinOnePercent) {
  for (const std::uint32_t baud : {300, 9600, 115'200, 250'000, 921'600, 1'000'000, 2'000'000}) {
    EXPECT_NEAR(LinkBoard({.baud = baud}).programmed_baud(), baud, baud / 100.0);
  }
}

TEST_F(PlainProtocol, EachLineGetsOneOkWhateverEndsIt) {
  EXPECT_THAT(board.exchange("G1 X1\nG1 X2\r\nM105\r\n\nG1 X3\r"),
              ElementsAre("ok", "ok", "ok T:21.0", "ok", "ok"));
  EXPECT_THAT(board.run, ElementsAre("G1 X1", "G1 X2", "M105", "G1 X3"));
}

TEST_F(PlainProtocol, NumbersStartAtZeroAndM110SetsThem) {
  EXPECT_THAT(board.exchange(with_xor("N0 G1 X1") + with_xor("N7 M110") + with_xor("N8 G1 X2") +
                             with_xor("N-1 M110 N-1") + "N0 G1 X3\nM110 N41\nN42G1X4\n"),
              Each("ok"));
  EXPECT_THAT(board.run, ElementsAre("G1 X1", "G1 X2", "G1 X3", "G1X4"));
}

TEST_F(PlainProtocol, ABadChecksumAGapAndARepeatAreAskedForAgainAndNotRun) {
  EXPECT_THAT(board.exchange(with_xor("N0 G1 X1") + "N1 G1 X2*1\n" + with_xor("N2 G1 X3") +
                             with_xor("N0 G1 X1") + "G1 X2*96\nN1 G1 X2*\n" + with_xor("N1 G1 X2")),
              ElementsAre("ok", "rs N1", "rs N1", "rs N1", "rs N1", "rs N1", "ok"));
  EXPECT_THAT(board.run, ElementsAre("G1 X1", "G1 X2"));
}

TEST_F(PlainProtocol, AStarOrAnExclamationMarkInACommentIsOnlyText) {
  EXPECT_THAT(board.exchange("G1 X1 ; 2*3 done!\n"), ElementsAre("ok"));
  EXPECT_FALSE(board.held);
  EXPECT_THAT(board.exchange("!"), IsEmpty());
  EXPECT_TRUE(board.held);
  board.exchange("~");
  EXPECT_FALSE(board.held);
}

TEST_F(PlainProtocol, AQuestionMarkIsAnsweredFromInsideALine) {
  EXPECT_THAT(board.exchange("G1 X?"), ElementsAre("<Run>"));
  board.exchange("5\n");
  EXPECT_THAT(board.run, ElementsAre("G1 X5"));
}

TEST_F(PlainProtocol, ALineThatIsTooLongIsRefusedUnlessOnlyItsCommentIsCut) {
  EXPECT_THAT(
      board.exchange("G1 X" + std::string(300, '1') + "\nG1 X2 ;" + std::string(3000, 'c') + "\n"),
      ElementsAre(StartsWith("Error: line not run"), "ok"));
  EXPECT_THAT(board.run, ElementsAre(StartsWith("G1 X2 ;")));
}

TEST_F(PlainProtocol, ALineThatLostBytesToAFullBufferIsNeverRun) {
  board.takes_lines = false;
  board.exchange(repeated("G1 X123456\n", 300));
  board.takes_lines = true;
  board.exchange("", 200);
  EXPECT_THAT(board.exchange("56\n"), ElementsAre(StartsWith("Error: line not run")));
  EXPECT_THAT(board.run, testing::AllOf(Each("G1 X123456"), testing::SizeIs(testing::Gt(180))));
}

TEST_F(PlainProtocol, NoReplyIsLostWhenRepliesAreLongerThanLines) {
  const Lines replies = board.exchange(repeated("M115\n", 100), 2500);
  EXPECT_EQ(replies.size(), 300U);
  EXPECT_EQ(std::ranges::count(replies, "ok"), 100);
}

TEST_F(PlainProtocol, CtrlXDropsAllBeforeItAndNothingAfterIt) {
  board.takes_lines = false;
  board.exchange(repeated("G1 X123456\n", 300) + "G1 Y\x18M999\nG1 Z1\n");
  board.takes_lines = true;
  EXPECT_THAT(board.exchange(""), ElementsAre("ok", "ok"));
  EXPECT_THAT(board.run, ElementsAre("M999", "G1 Z1"));
}

TEST_F(PlainProtocol, AfterAKillEachWaitingLineStillGetsItsReply) {
  board.queue_moves = 0;
  board.exchange("G1 X1\nG1 X2\n");
  board.queue_moves = 1;
  board.halt();
  EXPECT_THAT(board.exchange(""), ElementsAre(StartsWith("HALTED"), "!!", "!!"));
}

TEST_F(PlainProtocol, AStalledTransmitterIsSetUpAgainAndLosesNoReply) {
  board.transmitter_stuck = true;
  EXPECT_THAT(board.exchange("M105\nG1 X1\n", 1500), IsEmpty());
  EXPECT_THAT(board.exchange("", 1000), ElementsAre("ok T:21.0", "ok"));
}

TEST_F(PlainProtocol, WhatAResetLeavesOfASealedLineIsNeverRun) {
  const std::string line = sealed_line("N5 G1 X10");
  for (std::size_t cut = 0; cut + 1 < line.size(); ++cut) {
    board.reset();
    board.exchange(line.substr(cut) + line);
  }
  EXPECT_THAT(board.run, IsEmpty());
}

// Hosts and boards of different releases must go on understanding each other.
TEST_F(BenchProtocol, ASessionOfVersion1KeepsItsBytes) {
  EXPECT_EQ(core::wire::crc32("123456789"), 0xCBF4'3926U);
  EXPECT_THAT(board.exchange("@hello 1 0 0 1*77202d5f\n"),
              ElementsAre(StartsWith("hello 1 1 1024 4096 ")));
  EXPECT_THAT(board.exchange("N1 G1 X10*da86ea8e\n"),
              ElementsAre("ok 1*c2d93810", "done 1*687aa110"));
  EXPECT_THAT(tell({"@sync 7", "@report 8", "@what 0"}),
              ElementsAre("sync 7 1 1 1 0", "status 8 1 0 0 0 0 0 1 -1 0 0 0",
                          StartsWith("marks 8 "), "unknown @what"));
}

TEST_F(BenchProtocol, AGapIsAskedForOnceAndARepeatIsDropped) {
  greet("1 0 0 0");
  EXPECT_THAT(tell({"N1 G1 X1", "N3 G1 X3", "N4 G1 X4"}), ElementsAre("ok 1", "rs 2"));
  EXPECT_THAT(tell({"N1 G1 X1", "N2 G1 X2", "N2 G1 X2"}), ElementsAre("ok 2"));
  EXPECT_THAT(board.run, ElementsAre("G1 X1", "G1 X2"));
}

TEST_F(BenchProtocol, ADoubleErrorThatXorWouldMissIsCaught) {
  greet("1 0 0 0");
  std::string line = sealed_line("N1 G1 X12");
  std::swap(line[7], line[8]);
  EXPECT_THAT(unsealed(board.exchange(line + "G1 X5\n")), ElementsAre("rs 1"));
  EXPECT_THAT(board.run, IsEmpty());
}

TEST_F(BenchProtocol, CtrlXInsideALineIsDamageAndBetweenLinesAHalt) {
  greet("1 0 0 0");
  std::string line = sealed_line("N1 G1 X12");
  line[7] = core::wire::halt_byte;
  EXPECT_THAT(unsealed(board.exchange(line)), ElementsAre("rs 1"));
  EXPECT_FALSE(board.in_alarm);
  board.exchange("\x18");
  EXPECT_TRUE(board.in_alarm);
}

TEST_F(BenchProtocol, SyncIsAnsweredWhileTheMachineIsBusy) {
  greet("10 0 0 0");
  board.queue_moves = 0;
  EXPECT_THAT(tell({"N10 G1 X1", "N11 G1 X2", "@sync 1"}), ElementsAre("sync 1 11 9 9 0"));
}

TEST_F(BenchProtocol, NothingRunsAfterAnErrorAndSyncRepeatsIt) {
  greet("1 0 0 0");
  EXPECT_THAT(tell({"N1 BAD", "N2 M999", "N3 G1 X1", "@sync 1"}),
              ElementsAre("error 1 Error: bad line", "error 1 Error: bad line", "sync 1 1 0 0 5"));
  EXPECT_THAT(board.run, IsEmpty());
}

TEST_F(BenchProtocol, AfterByeAnOrdinarySenderIsServedAgain) {
  greet("1 25 0 1");
  tell({"@bye 0"});
  EXPECT_THAT(board.exchange("G1 X1\n"), ElementsAre("ok"));
  EXPECT_THAT(tell({"N1 G1 X2"}), ElementsAre("closed"));
}

TEST_F(BenchProtocol, AHostThatFallsSilentHaltsTheMachine) {
  greet("1 0 500 0");
  for (int i = 0; i < 5; ++i) tell({"@sync 1"}, 400);
  EXPECT_FALSE(board.host_went_silent);
  board.exchange("", 200);
  EXPECT_TRUE(board.host_went_silent);
}

TEST(Telemetry, AFloodDropsTelemetryAndDelaysNoReplyByMoreThanOneMessage) {
  LinkBoard board({.baud = 9600});
  board.send(sealed_line("@hello 1 25 0 0"));
  std::vector<harness::TimedByte> bytes;
  std::vector<harness::Cycles> arrivals;
  for (int line = 1; line <= 40; ++line) {
    const harness::Cycles until = board.now() + (211 + 3 * line) * harness::cycles_per_ms;
    while (board.now() < until) board.run_until(until, bytes);
    arrivals.push_back(board.send(sealed_line(fmt::format("N{} G1 X1", line))));
  }
  board.send(sealed_line("@report 1"));
  for (int i = 0; i < 10; ++i) board.run_until(harness::never, bytes);

  std::size_t replies = 0;
  int others_since_arrival = 0;
  int telemetry_sent = 0;
  int events = 0;
  std::string line;
  std::string marks;
  for (const harness::TimedByte& byte : bytes) {
    line += byte.value;
    if (byte.value != '\n') continue;
    if (line.starts_with("ok ")) {
      EXPECT_LE(std::exchange(others_since_arrival, 0), 1) << line;
      ++replies;
    } else if (replies < arrivals.size() && byte.time > arrivals[replies] + board.byte_time()) {
      ++others_since_arrival;
    }
    telemetry_sent += line.starts_with("status 0") || line.starts_with("marks 0");
    events += line.starts_with("overflow telemetry");
    if (line.starts_with("marks 1")) marks = line;
    line.clear();
  }
  EXPECT_EQ(replies, arrivals.size());

  core::wire::Fields fields(marks);
  fields.word();
  fields.number();
  std::vector<int> dropped;
  for (std::size_t port = 0; port < core::wire::port_count; ++port) {
    fields.number();
    dropped.push_back(std::stoi(std::string(fields.word())));
  }
  EXPECT_THAT(dropped, ElementsAre(0, 0, 0, testing::Gt(3 * events), 0));
  // An episode ends when the port has sent.
  EXPECT_THAT(events, testing::AllOf(testing::Gt(0), testing::Le(telemetry_sent)));
}

}  // namespace
}  // namespace stepbench::test
