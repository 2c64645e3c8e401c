// Files as users really save them, and files far past the limits.
#include <cstdlib>

#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

using UsersFiles = Bench;

TEST_F(UsersFiles, TheResultIsTheSameHoweverTheyAreSavedAndInAnyLocale) {
  folder.write("plain/job",
               "; 200 °C, crème\nG1 X1.5 Y.25 F3000 (größer)\nM106 S127.5\nG2 X3.5 I1\n");
  folder.write("plain/config", "# à moi\ninclude printer.config\nalpha_steps_per_mm 80.5 # µm\n");
  fs::copy(source_dir() / "scenarios/machines/printer.config", path("plain"));
  folder.write("plain/a.toml",
               "# été\njob = 'job'\nmachine = 'config'\n[link]\nlatency_ms = 0.5\n");
  const auto result = [&](const std::string& filter, const std::string& locale = "C") {
    Report report = shell("rm -rf saved; mkdir saved; for f in $(ls plain); do (" + filter +
                          ") <plain/$f >saved/$f; done; LOCPATH=$PWD LC_ALL=" + locale +
                          " stepbench run saved/a.toml --json")
                        .report();
    EXPECT_EQ(report.verdict, Verdict::pass) << filter;
    report.time.wall_s = 0;
    return to_json(report);
  };
  const std::string expected = result("cat");
  for (const char* filter :
       {R"(printf '\xEF\xBB\xBF'; cat)", "iconv -f utf8 -t utf16", "iconv -f utf8 -t utf16be",
        "iconv -f utf8 -t latin1", R"(sed 's/$/\r/')", R"(tr '\n' '\r')", R"(tr ' ' '\t')",
        "head -c -1", "sed 's/é/日本語 Привет/'", "sed \"1s/$/$(printf %09000d)/\""}) {
    EXPECT_EQ(result(filter), expected) << filter;
  }
  ASSERT_EQ(shell("localedef -i de_DE -f ISO-8859-1 ./de_DE\n"
                  "LOCPATH=$PWD LC_ALL=de_DE locale decimal_point")
                .out,
            ",\n");
  EXPECT_EQ(result("cat", "de_DE"), expected);
}

class StockConfig : public Bench, public testing::WithParamInterface<const char*> {};

TEST_P(StockConfig, LoadsUnchangedHomesAndMoves) {
  const char* samples = std::getenv("STEPBENCH_SMOOTHIE_CONFIGS");
  if (samples == nullptr) GTEST_SKIP() << "STEPBENCH_SMOOTHIE_CONFIGS is not set";
  folder.write("job.gcode", "G28\nG1 X10 Y5 Z20 E1 F6000\n");
  const Outcome outcome = stepbench(
      {"run", "job.gcode", "--machine", fs::path(samples) / GetParam() / "config", "--set",
       "expect.motors.X.pulses.min=500", "--set", "expect.motors.E.pulses.min=100"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.out << outcome.err;
}

INSTANTIATE_TEST_SUITE_P(Smoothieware, StockConfig,
                         testing::Values("Smoothieboard", "Smoothieboard.delta", "AzteegX5Mini",
                                         "AzteegX5Mini/Version2", "AzteegX5Mini/Version3",
                                         "AzteegX5Mini.delta", "AzteegX5Mini.delta/Version2",
                                         "AzteegX5Mini.delta/Version3"));

struct Excess {
  const char* name;
  const char* make;  // a script
  const char* arguments;
  const char* message;
};

void PrintTo(const Excess& excess, std::ostream* out) { *out << excess.name; }

class PastALimit : public Bench, public testing::WithParamInterface<Excess> {};

// The caps end the program with a signal or an allocation failure, which is never exit code 2.
TEST_P(PastALimit, IsRefusedWithinFiveCpuSecondsAnd400Megabytes) {
  folder.write("a.toml", passing_case);
  const Outcome outcome = shell(std::string("set +o pipefail\n") + GetParam().make +
                                "\nulimit -t 5 -v 400000\nstepbench " + GetParam().arguments);
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.out + outcome.err, HasSubstr(GetParam().message));
}

INSTANTIATE_TEST_SUITE_P(
    Input, PastALimit,
    testing::Values(
        Excess{"LineLength",
               "echo G21 >j; head -c 20M /dev/zero | tr '\\0' 1 >>j; truncate -s 8G j", "run j",
               "j:2: the line is longer than 4 MiB"},
        Excess{"NotText", "truncate -s 8G j", "run j", "j:1: holds a zero byte"},
        Excess{"EndlessDevice", "", "run /dev/zero", "is a pipe or a device"},
        Excess{"Words", "(echo -n G1; yes ' X1' | head -n 1000000 | tr -d '\\n') >j", "run j",
               "j:1: a line can have at most 64 words"},
        Excess{"Number", "(echo -n G1 X; head -c 1M /dev/zero | tr '\\0' 9) >j", "run j",
               "is not a finite number"},
        Excess{"Coordinates", "(echo G91; yes G1 X9000000 F30000 | head -n 9) >j", "run j",
               "j:4: X would be more than"},
        Excess{"Chords", "echo G2 I1000 P999999999 >j", "run j", "j:1: the arc needs over"},
        Excess{"SimulatedTime", "yes G4 S86400 | head -n 100000 >j", "run j",
               "j:31: by this line the job takes over 30 days"},
        Excess{"IncludeLoop", "echo include c >c", "run a.toml --machine c",
               "c:1: \"c\" includes itself"},
        Excess{
            "IncludeFanOut",
            "for i in 1 2 3 4 5 6 7; do yes include c$((i + 1)) | head -n 99 >c$i; done; touch c8",
            "run a.toml --machine c1", "100 in all"},
        Excess{"ConfigKeys", "seq -f 'key%.0f 1' 1000000 >c", "run a.toml --machine c",
               "c:10001: a config can have at most"},
        Excess{"ScenarioSize", "yes '# padding' | head -n 2000000 >>a.toml", "run a.toml",
               "larger than 4 MiB"},
        Excess{"ScenarioValues",
               "(echo -n 'x = ['; yes 1, | head -n 1000000 | tr -d '\\n'; echo ]) >>a.toml",
               "run a.toml", "a.toml:2: a scenario can have at most"},
        Excess{"ScenarioNesting", "(echo -n 'x = '; head -c 1M /dev/zero | tr '\\0' [) >>a.toml",
               "run a.toml", "a.toml:2: "},
        Excess{"ScenarioKeyDepth", "(yes a. | head -n 1000000 | tr -d '\\n'; echo a = 1) >>a.toml",
               "run a.toml", "a.toml:2: "},
        Excess{"SweepSize", "",
               "sweep a.toml --vary seed=$(seq -s, 999) --vary link.latency_ms=$(seq -s, 999) "
               "--vary host.capacity=$(seq -s, 999)",
               "a sweep has at most"},
        Excess{"CaptureSize", "truncate -s 17G c.vcd", "check c.vcd --motor X=0",
               "larger than the limit"},
        Excess{"FirmwareSize", "truncate -s 8G f.bin", "run a.toml --firmware f.bin", "f.bin: "}));

}  // namespace
}  // namespace stepbench::test
