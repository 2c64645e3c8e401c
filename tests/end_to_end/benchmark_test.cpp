// What `stepbench benchmark` counts and refuses. How fast anything is, is no matter for a test.
#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

class Benchmark : public Bench {
 protected:
  Benchmark() { folder.write("case.toml", passing_case); }
};

TEST_F(Benchmark, EachTargetTheBareLoopAndEachPeerGetARowWithTheJobsPulses) {
  const Outcome outcome =
      stepbench({"benchmark", "case.toml", "--json", "--repeat=2", "--peer", "echo ran >> log"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  for (const std::string row :
       {R"("sim","command":null,"verdict":"pass")", R"("emu","command":null,"verdict":"pass")",
        R"("bare SystemC","command":null,"verdict":null)",
        R"("peer 1","command":"echo ran >> log","verdict":null)"}) {
    EXPECT_THAT(outcome.out, HasSubstr("{\"name\":" + row + R"(,"rounds":2,"pulses":800,)"));
  }
  EXPECT_EQ(std::ranges::count(outcome.out, '\n'), 4);
  EXPECT_EQ(read("log"), "ran\nran\n");
}

TEST_F(Benchmark, APeersMemoryIsThatOfTheProcessesThatItStarts) {
  const Outcome outcome = stepbench({"benchmark", "case.toml", "--json", "--target=sim", "--peer",
                                     "dd if=/dev/zero of=/dev/null bs=400MB count=1; true"});
  EXPECT_THAT(outcome.out, testing::ContainsRegex(R"("peer 1".*"peak_mb":4[0-9][0-9]\.)"));
}

TEST_F(Benchmark, APeerThatFailsGivesNoFigures) {
  const Outcome outcome = stepbench(
      {"benchmark", "case.toml", "--target=sim", "--peer", "echo 'no co''nfig' >&2; exit 7"});
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("exit code 7"), HasSubstr("no config")));
}

TEST_F(Benchmark, AJobThatFailsItsChecksIsMeasuredAndGivesExitCode1) {
  const Outcome outcome =
      stepbench({"benchmark", "case.toml", "--target=sim", "--set", "driver.step_high_ns=5000"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, testing::ContainsRegex("sim .* fail"));
}

TEST_F(Benchmark, BadInputGivesExitCode2AndNamesWhatIsWrong) {
  for (const auto& [arguments, name] : std::vector<std::pair<Arguments, std::string>>{
           {{"benchmark", "missing.gcode"}, "missing.gcode"},
           {{"benchmark", "."}, "folder"},
           {{"benchmark", "case.toml", "--target=hil"}, "--target hil"},
           {{"benchmark", "case.toml", "--repeat=0"}, "--repeat"}}) {
    const Outcome outcome = stepbench(arguments);
    EXPECT_EQ(outcome.exit_code, 2);
    EXPECT_THAT(outcome.err, HasSubstr(name));
  }
}

}  // namespace
}  // namespace stepbench::test
