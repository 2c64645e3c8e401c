// What is left on disk when a run is killed, or the disk fills.
#include <csignal>

#include "harness/base/error.hpp"
#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

class OutFolder : public Bench {
 protected:
  void SetUp() override {
    folder.write("short.toml", passing_case);
    folder.write("long.toml", endless_case);
  }

  // Returns the bytes of all that it wrote.
  std::string keep_a_run() const {
    EXPECT_EQ(stepbench({"run", "short.toml", "--out", "run", "--vcd", "pins.vcd"}).exit_code, 0);
    return kept();
  }
  std::string kept() const {
    return read("run/report.json") + read("run/trace.sbt") + read("pins.vcd");
  }

  void interrupt_a_run(int signal) const {
    Process run({"stepbench", "run", "long.toml", "--out", "run", "--vcd", "pins.vcd", "--control"},
                folder.path());
    ASSERT_TRUE(prints(run, R"("line":2)"));
    run.signal(signal);
    run.wait();
  }

  // No file may grow past 1 KiB, which is how a full disk looks to a program.
  Outcome run_on_a_full_disk(const std::string& options) const {
    return shell("(ulimit -f 1; stepbench run short.toml " + options + " 2>&1) | cat");
  }
};

TEST_F(OutFolder, ItHoldsTheReportThatWasPrintedAndALaterRunReplacesIt) {
  keep_a_run();
  folder.write("run/notes.txt", "mine");
  folder.write("fails.toml", failing_case);
  const Outcome outcome = stepbench({"run", "fails.toml", "--out", "run", "--json"});
  EXPECT_EQ(harness::to_json(harness::read_report(path("run"))) + '\n', outcome.out);
  EXPECT_EQ(shell("ls run").out, "notes.txt\nreport.json\ntrace.sbt\n");
}

TEST_F(OutFolder, AFolderThatIsNotARunIsNeverWrittenTo) {
  folder.write("mine/report.json", "my own report");
  for (const Arguments& arguments : {Arguments{"run", "short.toml", "--out", "mine"},
                                     {"run", "short.toml", "short.toml", "--out", "mine"},
                                     {"run", "short.toml", "--out", "mine/report.json"}}) {
    EXPECT_EQ(stepbench(arguments).exit_code, 2);
    EXPECT_EQ(shell("ls -A mine; cat mine/report.json").out, "report.json\nmy own report");
  }
}

TEST_F(OutFolder, AKilledRunLeavesNoReportAndItsFolderCanBeUsedAgain) {
  interrupt_a_run(SIGKILL);
  EXPECT_THROW(harness::read_report(path("run")), harness::InputError);
  EXPECT_FALSE(fs::exists(path("pins.vcd")));
  // The case's own process may hold the folder a moment longer.
  EXPECT_TRUE(eventually([&] {
    return stepbench({"run", "short.toml", "--out", "run"}).exit_code == 0;
  }));
  EXPECT_EQ(shell("ls run").out, "report.json\ntrace.sbt\n");
}

TEST_F(OutFolder, AKilledRunDoesNotDamageTheEarlierOne) {
  const std::string before = keep_a_run();
  interrupt_a_run(SIGKILL);
  EXPECT_TRUE(kept() == before);
}

TEST_F(OutFolder, AStoppedRunIsKeptBesideTheEarlierOne) {
  keep_a_run();
  interrupt_a_run(SIGTERM);
  EXPECT_EQ(harness::read_report(path("run")).verdict, Verdict::pass);
  EXPECT_EQ(harness::read_report(path("run/unfinished")).verdict, Verdict::error);
}

TEST_F(OutFolder, TwoRunsCannotWriteToItAtOnce) {
  const Process first({"stepbench", "run", "long.toml", "--out", "run", "--control"},
                      folder.path());
  ASSERT_TRUE(prints(first, R"("line":2)"));
  EXPECT_THAT(stepbench({"run", "short.toml", "--out", "run"}).err, HasSubstr("another run"));
}

TEST_F(OutFolder, AFullDiskIsAnErrorThatLeavesNoReportAndSparesTheEarlierRun) {
  const std::string before = keep_a_run();
  for (const char* options : {"--out run", "--out new", "--vcd pins.vcd", "--junit pins.vcd"}) {
    const Outcome outcome = run_on_a_full_disk(options);
    EXPECT_EQ(outcome.exit_code, 3) << options;
    EXPECT_THAT(outcome.out, HasSubstr("File too large")) << options;
    EXPECT_TRUE(kept() == before) << options;
  }
  EXPECT_EQ(shell("ls . run").out,
            ".:\nlong.toml\npins.vcd\nrun\nshort.toml\n\nrun:\nreport.json\ntrace.sbt\n");
}

TEST_F(OutFolder, NeitherAFullDiskNorATimeOutCountsAsTheErrorThatAScenarioExpects) {
  EXPECT_EQ(run_on_a_full_disk("--set expect.error=true --vcd pins.vcd").exit_code, 3);
  EXPECT_EQ(
      stepbench({"run", "long.toml", "--set", "expect.error=true", "--timeout", "0.2"}).exit_code,
      3);
}

TEST_F(OutFolder, AReportThatCannotBePrintedIsAnError) {
  EXPECT_EQ(shell("ulimit -f 1; stepbench run short.toml --json >report 2>/dev/null").exit_code, 3);
}

}  // namespace
}  // namespace stepbench::test
