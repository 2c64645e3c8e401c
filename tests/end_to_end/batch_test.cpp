// Folders of cases, sweeps, and the ways to steer them.
#include <fmt/core.h>

#include <csignal>
#include <fstream>
#include <map>
#include <sstream>

#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

class Batch : public Bench {
 protected:
  // A case that passes, one that never ends, and another that passes, one at a time.
  Arguments with_an_endless_case(const Arguments& more = {}) const {
    folder.write("cases/a.toml", passing_case);
    folder.write("cases/b.toml", endless_case);
    folder.write("cases/c.toml", passing_case);
    Arguments command{"stepbench", "run",       "cases",   "--jobs",
                      "1",         "--control", "--junit", "all.xml"};
    command.insert(command.end(), more.begin(), more.end());
    return command;
  }

  std::string xpath(const std::string& expression) const {
    const Outcome outcome = shell("xmllint --xpath '" + expression + "' all.xml");
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return outcome.out.substr(0, outcome.out.find_last_not_of('\n') + 1);
  }
};

constexpr const char* second_case_runs = R"({"progress":{"case":2,)";

// The process of the case that `batch` is running.
pid_t worker_of(const Process& batch) {
  for (const fs::directory_entry& entry : fs::directory_iterator("/proc")) {
    pid_t pid = 0;
    pid_t parent = 0;
    std::string name;
    std::string state;
    std::ifstream(entry.path() / "stat") >> pid >> name >> state >> parent;
    if (parent == batch.pid()) return pid;
  }
  throw std::runtime_error("the batch has no worker");
}

TEST_F(Batch, AFolderRunsEveryScenarioUnderItInOrderAndExitsWithTheWorst) {
  folder.write("cases/b.toml", failing_case);
  folder.write("cases/a/deep.toml", passing_case);
  folder.write("cases/notes.txt", "not a scenario");
  folder.write("cases/.hidden/c.toml", "not read");
  const Outcome outcome = stepbench({"run", "cases", "--jobs", "2"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, testing::MatchesRegex("PASS cases/a/deep.toml .*FAIL cases/b.toml .*"
                                                 "step_high.*2 cases: 1 passed, 1 failed\n"));
  folder.write("cases/a.toml", "gcode = ");
  const Outcome with_bad = stepbench({"run", "cases", "--json"});
  EXPECT_EQ(with_bad.exit_code, 2);
  EXPECT_THAT(verdicts_of(with_bad.reports()),
              ElementsAre(Verdict::error, Verdict::pass, Verdict::fail));
}

TEST_F(Batch, AFolderWithNoScenarioIsRefusedRatherThanPassed) {
  folder.write("cases/part.gcode", "G1 X1");
  EXPECT_EQ(stepbench({"run", "cases"}).exit_code, 2);
}

TEST_F(Batch, ShardsUnderGnuParallelRunEveryCaseOnceAndShareOneFolder) {
  for (const char name : std::string("abcdefg")) {
    folder.write(fmt::format("cases/{}.toml", name), name == 'e' ? failing_case : passing_case);
  }
  const Outcome outcome = shell(
      "HOME=$PWD parallel stepbench run cases --shard {}/3 --jobs 1 --json --out runs "
      "--junit {}.xml ::: 1 2 3");
  EXPECT_EQ(outcome.exit_code, 1) << "the number of shards that failed\n" << outcome.err;
  std::map<std::string, int> runs;
  for (const Report& report : outcome.reports()) ++runs[report.scenario];
  EXPECT_EQ(runs.size(), 7U);
  EXPECT_THAT(runs, Each(testing::Pair(testing::_, 1)));
  EXPECT_EQ(harness::read_report(path("runs/e")).verdict, Verdict::fail);
  EXPECT_EQ(shell("ls runs/*/report.json | wc -l; cat ?.xml | grep -c '<testcase'").out, "7\n7\n");
}

TEST_F(Batch, ACaseThatCrashesIsAnErrorAndTheOthersGoOn) {
  Process batch(with_an_endless_case(), folder.path());
  ASSERT_TRUE(prints(batch, second_case_runs));
  kill(worker_of(batch), SIGABRT);
  const Outcome outcome = batch.wait();
  EXPECT_EQ(outcome.exit_code, 3);
  const std::vector<Report> reports = outcome.reports();
  ASSERT_THAT(verdicts_of(reports), ElementsAre(Verdict::pass, Verdict::error, Verdict::pass));
  EXPECT_THAT(reports[1].error, StartsWith("the run crashed (Aborted)"));
  EXPECT_EQ(xpath("string(//testcase[error]/@name)"), "cases/b.toml");
}

TEST_F(Batch, ACaseThatHangsIsAnErrorAndTheOthersGoOn) {
  Process batch(with_an_endless_case({"--timeout", "4"}), folder.path());
  ASSERT_TRUE(prints(batch, second_case_runs));
  kill(worker_of(batch), SIGSTOP);
  const std::vector<Report> reports = batch.wait().reports();
  ASSERT_THAT(verdicts_of(reports), ElementsAre(Verdict::pass, Verdict::error, Verdict::pass));
  EXPECT_THAT(reports[1].error, HasSubstr("more than the 4 s of --timeout"));
}

TEST_F(Batch, CtrlCLeavesTheFinishedResults) {
  Process batch(with_an_endless_case({"--out", "runs"}), folder.path());
  ASSERT_TRUE(prints(batch, second_case_runs));
  batch.signal(SIGINT);
  const Outcome outcome = batch.wait();
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("3 cases: 1 passed, 1 ended in an error, 1 not run"));
  EXPECT_EQ(harness::read_report(path("runs/a")).verdict, Verdict::pass);
  EXPECT_EQ(harness::read_report(path("runs/b")).error, "stopped by the user");
  EXPECT_EQ(xpath("concat(count(//testcase), count(//error))"), "32");
}

TEST_F(Batch, ControlPausesTheClockResumesItAndStops) {
  folder.write("long.toml", endless_case);
  Process run({"stepbench", "run", "long.toml", "--control"}, folder.path());
  const auto last_progress = [&run] {
    const std::string out = run.out();
    return out.substr(out.rfind("{\"progress\""));
  };
  run.type("pause\n");
  ASSERT_TRUE(prints(run, R"("paused":true)"));
  const std::string paused = last_progress();
  const std::size_t printed = run.out().size();
  ASSERT_TRUE(eventually([&] { return run.out().size() >= printed + 3 * paused.size(); }));
  EXPECT_EQ(last_progress(), paused);

  run.type("resume\n");
  ASSERT_TRUE(prints(run, R"("line":2,"paused":false)"));
  run.type("stop\n");
  const Outcome outcome = run.wait();
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_EQ(outcome.report().error, "stopped by the user");
  EXPECT_EQ(outcome.report().ended, "aborted");
}

TEST_F(Batch, ARunStopsWhenItsControllerGoesAway) {
  folder.write("long.toml", endless_case);
  Process run({"stepbench", "run", "long.toml", "--control"}, folder.path());
  ASSERT_TRUE(prints(run, "progress"));
  run.close_input();
  EXPECT_EQ(run.wait().report().error, "stopped by the user");
}

TEST_F(Batch, TextFromUsersStaysTextInEveryOutput) {
  const std::string name = "=a<b>&\"c',]]>\033[2J\xFF.toml";
  const std::string shown = "=a<b>&\"c',]]>\uFFFD[2J\uFFFD.toml";
  folder.write(name, std::string(failing_case) + R"([config]
"switch.$end<x>.enable" = true
"switch.$end<x>.output_pin" = "1.22"
"switch.$end<x>.output_type" = "digital"
"switch.$end<x>.input_on_command" = "M42"
)");
  const Outcome outcome = stepbench({"sweep", name, "--vary", "description=@SUM(A1)", "--show",
                                     "scenario", "--json", "--csv", "all.csv", "--junit", "all.xml",
                                     "--vcd", "pins.vcd", "--perfetto", "line.json"});
  ASSERT_EQ(outcome.exit_code, 1) << outcome.err;
  EXPECT_THAT(outcome.err, Not(HasSubstr("\033")));
  EXPECT_EQ(outcome.report().scenario, "=a<b>&\"c',]]>\033[2J\uFFFD.toml");
  EXPECT_EQ(xpath("string(//testcase/@name)"), shown + " description=@SUM(A1)");
  EXPECT_THAT(read("all.csv"), HasSubstr("\n\"'@SUM(A1)\",fail,\"'=a<b>&\"\"c',"));
  EXPECT_THAT(shell("sigrok-cli -I vcd -i pins-*.vcd --show").out, HasSubstr("- _end_x_: logic"));
  EXPECT_THAT(shell("jq -r '.traceEvents[].name' line-*.json").out, HasSubstr("\n$end<x>\n"));
}

TEST_F(Batch, ASweepOfCapacityGoesFromStopAndGoToSmoothMotion) {
  std::string job;
  for (int i = 1; i <= 400; ++i) job += fmt::format("G1 X{} F6000\n", 0.5 * i);
  folder.write("line.gcode", job);
  const Outcome outcome = stepbench({"sweep", "line.gcode", "--set", "host.window=completed",
                                     "--vary", "host.capacity=1,2,5,8", "--json"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  const std::vector<Report> reports = outcome.reports();
  ASSERT_EQ(reports.size(), 4U);
  const auto motion_s = [&](std::size_t row) { return reports[row].time.motion_s.value_or(0); };
  constexpr double ideal_s = 2.033;
  EXPECT_NEAR(reports[0].time.ideal_s.value_or(0), ideal_s, 0.001);
  EXPECT_GT(motion_s(0), 10);
  EXPECT_EQ(reports[0].queue.underruns, 399U);
  EXPECT_EQ(reports[0].slowdown.stage, "window");
  EXPECT_GT(motion_s(1), 1.5 * ideal_s);
  EXPECT_LT(motion_s(1), 0.6 * motion_s(0));
  EXPECT_NEAR(motion_s(2), ideal_s, 0.1 * ideal_s);
  EXPECT_NEAR(motion_s(3), ideal_s, 0.05 * ideal_s);
}

TEST_F(Batch, ASweepRunsEveryCombinationAsATableAndAsCsv) {
  folder.write("case.toml", passing_case);
  const Outcome outcome = stepbench(
      {"sweep", "case.toml", "--vary", "config.alpha_steps_per_mm=10..30:20", "--vary",
       "driver.step_high_ns=1000,5000", "--show", "motors.X.pulses", "--csv", "table.csv"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_EQ(read("table.csv"),
            "config.alpha_steps_per_mm,driver.step_high_ns,verdict,motors.X.pulses,violations\n"
            "10,1000,pass,100,\n10,5000,fail,100,step_high\n"
            "30,1000,pass,300,\n30,5000,fail,300,step_high\n");
  EXPECT_THAT(outcome.out, testing::ContainsRegex("\n30 +5000 +fail +300 +step_high\n"));
}

TEST_F(Batch, ABadSweepIsRefusedWithTheReason) {
  folder.write("case.toml", passing_case);
  const std::vector<std::pair<Arguments, std::string>> refusals{
      {{"seed"}, "write KEY=A,B,C"},
      {{"seed=1,,2"}, "a value is missing"},
      {{"seed=5..1"}, "upwards"},
      {{"seed=1..1000000000000"}, "at most 10,000 cases"},
      {{"seed=1..200", "--vary", "host.capacity=1..200"}, "at most 10,000 cases"},
      {{"seed=1", "--vary", "seed=2"}, "varied twice"},
      {{"host.capacty=1,2"}, "host.capacity"},
      {{"seed=1", "--show", "time.motion"}, "time.motion_s"}};
  for (auto [arguments, reason] : refusals) {
    arguments.insert(arguments.begin(), {"sweep", "case.toml", "--vary"});
    const Outcome outcome = stepbench(arguments);
    EXPECT_EQ(outcome.exit_code, 2) << reason;
    EXPECT_THAT(outcome.err, HasSubstr(reason));
  }
}

}  // namespace
}  // namespace stepbench::test
