// stepbench board, with senders that are not ours, and over RMI.
#include <gmock/gmock.h>

#include <chrono>
#include <csignal>
#include <sstream>

#include "harness/job/job.hpp"
#include "harness/trace/trace_info.hpp"
#include "tests/hil/board/board_rig.hpp"

namespace stepbench::test {
namespace {

using testing::HasSubstr;

const Arguments as_robot{"--rmi", "127.0.0.1:0"};

TEST(Board, ServesClientsThatComeAndGoAndKeepsItsOutputsOnSigterm) {
  VirtualBoard board({"--out", "run", "--vcd", "pins.vcd"});
  for (int client = 1; client <= 3; ++client) {
    const Terminal terminal(board.port());
    EXPECT_THAT(terminal.ask("G1 X" + std::to_string(client) + " F3000\nM400\nM114\n", "C: "),
                HasSubstr("X:" + std::to_string(client) + ".0000"));
  }
  EXPECT_EQ(board.end(SIGTERM).exit_code, 0);
  const std::filesystem::path& dir = board.dir().path();
  EXPECT_FALSE(is_symlink(dir / "tty"));
  EXPECT_EQ(harness::read_report(dir / "run").motors.at("X").position_steps, 240);
  EXPECT_TRUE(exists(dir / "run" / harness::trace_file_name));
  EXPECT_EQ(run_stepbench({"check", dir / "pins.vcd", "--json"}).report().motors.at("X").pulses,
            240U);
}

TEST(Board, NeverRunsAheadOfRealTime) {
  const VirtualBoard board({"--target", "sim"});
  const auto start = std::chrono::steady_clock::now();
  Terminal(board.port()).ask("G4 P400\n");
  EXPECT_GT(std::chrono::steady_clock::now() - start, std::chrono::milliseconds(350));
}

TEST(Board, ItsVerdictIsTheCheckers) {
  VirtualBoard board({"--set", "driver.model=dm542"});
  Terminal(board.port()).ask("G1 X1 F3000\nM400\nM114\n", "C: ");
  const Outcome outcome = board.end(SIGINT);
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(rules_of(outcome.report()), testing::Contains("step_high"));
}

TEST(Board, ReplacesNoFileAndNoLivingBoardsLink) {
  const VirtualBoard board;
  const auto file = board.dir().write("notes", "mine");
  EXPECT_EQ(run_stepbench({"board", "--link", file}).exit_code, 2);
  EXPECT_EQ(read_file(file), "mine");
  EXPECT_EQ(run_stepbench({"board", "--link", board.port()}).exit_code, 2);
  EXPECT_THAT(Terminal(board.port()).ask("M114\n"), HasSubstr("ok C:"));
}

TEST(Board, PrintcoreStreamsTheStartOfTheCubeAndThePinsEndInTheRightPlace) {
  std::istringstream cube(read_file(source_dir() / "scenarios/jobs/cube.gcode"));
  std::string gcode;
  std::string line;
  for (int count = 0; count < 300 && std::getline(cube, line); ++count) {
    if (!line.starts_with("M109")) gcode += line + '\n';
  }
  VirtualBoard board;
  const auto job = board.dir().write("start.gcode", gcode);
  Terminal(board.port())
      .ask("M220 S400\n");  // at its own feeds, this is over a minute of real time
  const Outcome sender = run_program({"printcore", board.port(), job});
  ASSERT_EQ(sender.exit_code, 0) << sender.err;
  // It leaves at the last `ok`, with the queue still full.
  const Terminal terminal(board.port());
  const auto at_rest = [&] {
    return terminal.ask("M400\nM114\n", "C: ").find("C: ") != std::string::npos;
  };
  ASSERT_TRUE(at_rest() || at_rest() || at_rest());

  harness::Report pins = board.verdict();
  EXPECT_EQ(pins.verdict, harness::Verdict::pass);
  const harness::JobSurvey survey = harness::survey_job({job}, harness::load_machine("printer"));
  for (const std::size_t motor :
       {harness::motor_x, harness::motor_y, harness::motor_z, harness::motor_e}) {
    EXPECT_NE(survey.end_steps[motor], 0);
    EXPECT_EQ(pins.motors[std::string(harness::motor_names[motor])].position_steps,
              survey.end_steps[motor]);
  }
}

// A busy computer can only add to the times. The window of 8 holds 0.6 s of this path.
TEST(RmiLoopback, OnePathIsStopAndGoAtOneStuttersAtTwoAndIsSmoothAtEight) {
  std::map<int, double> motion_s;
  for (const int capacity : {1, 2, 8}) {
    VirtualBoard robot({"--rmi", "127.0.0.1:0", "--set", "config.acceleration=100"});
    const Outcome outcome = robot.run(moves_along_x(16, 2, 1800),
                                      {"--set", "host.capacity=" + std::to_string(capacity)});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_EQ(outcome.report().in_flight.peak, capacity);
    EXPECT_EQ(outcome.report().motors["X"].position_steps, 2560);
    harness::Report pins = robot.verdict();
    EXPECT_EQ(pins.motors["X"].position_steps, 2560);
    motion_s[capacity] = pins.time.motion_s.value_or(0);
  }
  EXPECT_GT(motion_s[1], 4.3);  // 16 x 2 x sqrt(2 mm / 100 mm/s^2) is 4.5 s
  EXPECT_THAT(motion_s[2], testing::AllOf(testing::Gt(1.8), testing::Lt(motion_s[1])));
  EXPECT_LT(motion_s[8], 1.7);  // with no stutter it is 1.37 s
}

TEST(RmiLoopback, ADroppedConnectionEndsTheRunWithThePartialReport) {
  VirtualBoard robot(as_robot);
  Process sender(robot.command(moves_along_x(100, 1, 15), {"--control"}));
  ASSERT_TRUE(eventually([&] { return has_sent_line(sender, 5); }));
  robot.end(SIGKILL);
  const Outcome outcome = sender.wait();
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("was lost"));
  EXPECT_THAT(outcome.out, HasSubstr("\"peak\":8"));
}

TEST(RmiLoopback, OneSenderIsServedAtATimeAndTheNextStartsWhereTheRobotStands) {
  VirtualBoard robot(as_robot);
  Process first(robot.command(moves_along_x(100, 1, 15), {"--control"}));
  ASSERT_TRUE(eventually([&] { return has_sent_line(first, 5); }));
  EXPECT_THAT(run_scenario("gcode = 'G1 Y1'", {"--port", robot.port()}).err, HasSubstr("RMIT-026"));
  first.signal(SIGINT);
  EXPECT_EQ(first.wait().exit_code, 3);
  for (int run = 0; run < 2; ++run) EXPECT_EQ(robot.run("gcode = 'G1 Y1'").exit_code, 0);
  EXPECT_EQ(robot.verdict().motors["Y"].position_steps, 160);
}

TEST(RmiLoopback, WhatARobotCannotTellIsNamedAndNothingAtAllIsNoPass) {
  const VirtualBoard robot(as_robot);
  const Outcome with_extruder = robot.run("gcode = 'G1 X1 E1'");
  EXPECT_EQ(with_extruder.exit_code, 0);
  EXPECT_THAT(with_extruder.err, HasSubstr("does not tell where they end: E"));
  const Outcome extruder_alone = robot.run("gcode = 'G1 E1'");
  EXPECT_EQ(extruder_alone.exit_code, 3);
  EXPECT_THAT(extruder_alone.err, HasSubstr("nothing could be checked"));
  const Outcome profile =
      run_stepbench({"profile", robot.dir().write("job.gcode", "G1 X1\n"), "--port", robot.port()});
  EXPECT_EQ(profile.exit_code, 3);
  EXPECT_THAT(profile.err, HasSubstr("there is no profile"));
}

TEST(RmiLoopback, TheStandInListensOnlyOnTheAddressGiven) {
  const VirtualBoard robot(as_robot);
  std::string elsewhere = robot.port();
  elsewhere.replace(elsewhere.find("127.0.0.1"), 9, "127.0.0.2");
  // A socket bound to all addresses would hold this one too.
  EXPECT_EQ(VirtualBoard({"--rmi", elsewhere}).port(), elsewhere);
  EXPECT_THAT(run_stepbench({"board", "--rmi", robot.port()}).err, HasSubstr("cannot listen here"));
}

}  // namespace
}  // namespace stepbench::test
