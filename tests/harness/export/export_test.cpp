#include <gmock/gmock.h>

#include "harness/export/perfetto_writer.hpp"
#include "harness/export/signals.hpp"
#include "harness/export/vcd_writer.hpp"
#include "tests/support/program.hpp"

namespace stepbench::harness {
namespace {

constexpr Cycles us = cycles_per_us;

// X's STEP is P2.0, with the code %, and a laser is on P2.5, with the code &.
class Vcd : public testing::Test {
 protected:
  Vcd() {
    machine.motors[motor_x].step = {.port = 2, .bit = 0, .connected = true};
    machine.outputs = {{.name = "laser", .pin = {.port = 2, .bit = 5, .connected = true}}};
  }

  // What follows the definitions, on one line.
  std::string changes() const {
    const std::string mark = "$enddefinitions $end\n";
    std::string text = test::read_file(file);
    std::ranges::replace(text.erase(0, text.find(mark) + mark.size()), '\n', ' ');
    return text;
  }

  static void step_pin(VcdWriter& writer, const std::vector<Cycles>& toggles) {
    std::vector<PortEdge> edges{{0, 0, 2}};
    for (const Cycles time : toggles) edges.push_back({time, edges.back().levels ^ 1, 2});
    writer.on_edges(edges);
  }

  Machine machine;
  test::TempDir folder;
  std::filesystem::path file = folder.path() / "pins.vcd";
};

TEST_F(Vcd, EdgesAreWrittenInTicksOfTenNanoseconds) {
  VcdWriter writer(file, machine, {});
  step_pin(writer, {2 * us, 3 * us});
  EXPECT_FALSE(std::filesystem::exists(file));
  writer.finish(5 * us);
  EXPECT_EQ(changes(), "#0 0% 0& #200 1% #300 0% #500 ");
}

TEST_F(Vcd, AWindowStartsWithTheLevelsThatHoldThen) {
  VcdWriter writer(file, machine, {3 * us, 6 * us});
  step_pin(writer, {2 * us, 4 * us, 7 * us});
  writer.finish(9 * us);
  EXPECT_EQ(changes(), "#300 1% 0& #400 0% #600 ");
}

TEST_F(Vcd, APulseShorterThanATickIsNotLost) {
  VcdWriter writer(file, machine, {});
  step_pin(writer, {us, us});
  writer.finish(2 * us);
  EXPECT_EQ(changes(), "#0 0% 0& #100 1% #101 0% #200 ");
}

TEST_F(Vcd, AHardwarePwmIsDrawnFromThePeriodAfterItsDutyIsWritten) {
  VcdWriter writer(file, machine, {});
  writer.on_pwm({5 * us, 2, 5, 0.25, 20 * us});
  writer.on_pwm({41 * us, 2, 5, 0, 20 * us});
  writer.finish(100 * us);
  EXPECT_EQ(changes(), "#0 0% 0& #2000 1& #2500 0& #4000 1& #4500 0& #10000 ");
}

TEST_F(Vcd, NamesAreUniqueAndHoldNothingThatAReaderCouldTakeForSyntax) {
  machine.outputs = {{.name = "a $end", .pin = {.connected = true}},
                     {.name = "a\n#end", .pin = {.connected = true}}};
  using testing::Field;
  EXPECT_THAT(exported_pins(machine), testing::ElementsAre(Field(&ExportedPin::name, "X_step"),
                                                           Field(&ExportedPin::name, "a__end"),
                                                           Field(&ExportedPin::name, "a__end_")));
}

TEST(Perfetto, OnlyWhatIsInTheWindowIsWritten) {
  const test::TempDir folder;
  PerfettoWriter writer(folder.path() / "run.json", {10 * us, 20 * us});
  const std::size_t fan = writer.add_counter("a \"fan\"");
  writer.on_count(fan, 5 * us, 0.5);
  writer.on_line(5 * us, 7);
  writer.on_interrupts(
      std::vector<InterruptSpan>{{us, us, 17}, {12 * us, us, 17}, {30 * us, us, 17}});
  writer.on_count(fan, 15 * us, 1);
  writer.on_count(fan, 25 * us, 0);
  writer.finish(40 * us,
                std::vector<Violation>{{.rule = "path", .time_s = 14e-6}, {.rule = "speed"}});
  const test::Outcome events = test::run_shell(
      "jq -r '.traceEvents[] | select(.ts) | [.name, .ts + 0, (.dur // .args.value // 0) + 0] "
      "| join(\" \")' run.json",
      folder.path());
  EXPECT_EQ(events.out, "TIMER0 12 1\na \"fan\" 10 0.5\na \"fan\" 15 1\nline 7 10 10\npath 14 0\n")
      << events.err;
}

TEST(Perfetto, ItSaysWhereItWasCutOff) {
  const test::TempDir folder;
  PerfettoWriter writer(folder.path() / "run.json", {}, 3);
  writer.add_counter("never changes");
  for (std::uint32_t line = 1; line <= 9; ++line) writer.on_line(line * us, line);
  writer.finish(10 * us, {});
  EXPECT_EQ(writer.cut_at(), 5 * us);
}

}  // namespace
}  // namespace stepbench::harness
