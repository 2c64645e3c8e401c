// stepbench compare, image and ports; and the guard on live outputs.
#include <gmock/gmock.h>

#include "hil/session/output_guard.hpp"
#include "tests/hil/board/board_rig.hpp"

namespace stepbench::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

TEST(Compare, NamesWhatDiffersAndPassesOverWhatOneRunCannotKnow) {
  const VirtualBoard board;
  const std::filesystem::path& dir = board.dir().path();
  const std::string job = "gcode = 'G1 X10 F3000'\n";
  ASSERT_EQ(run_scenario(job, {"--target", "emu", "--out", dir / "emu"}).exit_code, 0);
  ASSERT_EQ(board.run(job, {"--out", dir / "board"}).exit_code, 0);
  ASSERT_EQ(run_scenario("gcode = 'G1 X9 F3000'\nconfig.microseconds_per_step_pulse = 3\n",
                         {"--target", "emu", "--out", dir / "other"})
                .exit_code,
            0);

  const Outcome with_board = run_stepbench({"compare", "emu", "board", "--json"}, dir);
  EXPECT_THAT(
      with_board.out,
      HasSubstr(R"("motors.X.position_steps":{"first":800,"second":800,"outcome":"agrees"})"));
  EXPECT_THAT(with_board.out,
              ContainsRegex(R"("motors.X.min_high_ns":[^}]*null,"outcome":"unknown")"));
  EXPECT_THAT(with_board.out, ContainsRegex(R"("interrupts.TIMER0.cycles.mean":[^}]*"agrees")"));
  const Outcome with_other = run_stepbench({"compare", "emu", "other"}, dir);
  EXPECT_EQ(with_other.exit_code, 1);
  EXPECT_THAT(with_other.out, ContainsRegex("motors.X.position_steps +800 +720 +-80 +DIFFERS"));
  EXPECT_THAT(with_other.out, ContainsRegex("motors.X.min_high_ns[^\n]*DIFFERS"));
  EXPECT_EQ(run_stepbench({"compare", "emu", "emu"}, dir).exit_code, 0);
  EXPECT_EQ(run_stepbench({"compare", "emu", "absent"}, dir).exit_code, 2);
}

TEST(Compare, ALongerWayToTheSameEndDiffers) {
  const TempDir dir;
  run_scenario(R"(gcode = "G1 X10 F6000\nG1 X0")", {"--out", dir.path() / "short"});
  run_scenario(R"(gcode = "G1 X10.5 F6000\nG1 X0")", {"--out", dir.path() / "long"});
  const Outcome outcome = run_stepbench({"compare", "short", "long"}, dir.path());
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, ContainsRegex("motors.X.pulses +1600 +1680[^\n]*DIFFERS"));
}

TEST(Image, BootsWithTheSettingsThatAreInIt) {
  const TempDir dir;
  const auto image = dir.path() / "firmware.bin";
  ASSERT_EQ(run_stepbench({"image", "--machine", "printer", "--set",
                           "config.alpha_steps_per_mm=100", "-o", image})
                .exit_code,
            0);
  const Outcome outcome = run_scenario("gcode = 'G1 X1 Y1 F3000'\n", {"--firmware", image});
  EXPECT_EQ(outcome.report().motors["X"].position_steps, 100);
  EXPECT_EQ(outcome.report().motors["Y"].position_steps, 80);
}

TEST(Image, NeedsAMachineAndLeavesItsConfigAlone) {
  const TempDir dir;
  EXPECT_EQ(run_stepbench({"image", "-o", dir.path() / "firmware.bin"}).exit_code, 2);
  const std::string text = read_file(source_dir() / "scenarios/machines/mill.config");
  const auto config = dir.write("config", text);
  EXPECT_EQ(run_stepbench({"image", "--machine", config, "-o", config}).exit_code, 2);
  EXPECT_EQ(read_file(config), text);
}

TEST(Ports, ListsDevicesOrSaysThatThereAreNone) {
  const Outcome outcome = run_stepbench({"ports"});
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.out + outcome.err, ContainsRegex("^(/dev/|No serial ports)"));
}

std::string disarmed(hil::OutputGuard& guard, const std::string& text) {
  harness::JobLine line{.number = 7, .text = text};
  guard.disarm(line);
  return line.text;
}

TEST(OutputGuard, TakesOutWhatTurnsAToolOnAndKeepsTheMotion) {
  hil::OutputGuard guard(harness::load_machine("printer"));
  EXPECT_EQ(disarmed(guard, "G1X1E2"), "G1 X1 E2 S0");
  for (const char* harmless : {"G1X2E3", "M104 S0", "M106 S255", "M5", "G4 S2", "M220 S50", "$H"}) {
    EXPECT_EQ(disarmed(guard, harmless), harmless);
  }
  EXPECT_FALSE(guard.notice());
  for (const char* live :
       {"M3", "M04 S100", "M104 S200", "M109 S0", "M140 S60", "M190 S60", "S500"}) {
    EXPECT_EQ(disarmed(guard, live), "") << live;
  }
  EXPECT_EQ(disarmed(guard, "G90 M3 S500 G0 X1"), "G90 G0 X1");
  EXPECT_EQ(disarmed(guard, "G2 X1 I1 S0.5 F600"), "G2 X1 I1 F600");
  EXPECT_THAT(guard.notice().value_or(""), HasSubstr("9 lines, the first being line 7"));
}

TEST(OutputGuard, ALaserGetsNoPowerOnAnyMove) {
  hil::OutputGuard guard(harness::load_machine("laser"));
  EXPECT_EQ(disarmed(guard, "G1 X1 S1"), "G1 X1 S0");
  EXPECT_EQ(disarmed(guard, "G1 X2"), "G1 X2 S0");
}

}  // namespace
}  // namespace stepbench::test
