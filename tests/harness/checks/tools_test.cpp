#include <gmock/gmock.h>

#include "tests/harness/checks/rig.hpp"

namespace stepbench::test {
namespace {

using harness::Judgement;

const Overrides on_mill{"machine=mill"};
const Overrides on_laser{"machine=laser"};

const harness::OutputJudgement& output_of(const Judgement& judgement, const std::string& name) {
  for (const harness::OutputJudgement& output : judgement.outputs) {
    if (output.name == name) return output;
  }
  throw std::runtime_error("no output " + name);
}

Judgement judge_shifted(const std::string& job, std::size_t write, double by_ms,
                        const Overrides& overrides) {
  Recording recording = record(job, overrides);
  recording.writes.at(write).time += std::llround(by_ms * ms);
  return judge_of(job, recording, overrides);
}

struct PointOutput {
  std::string name;
  std::string on;
  std::string off;
  Overrides overrides;

  std::string job() const { return "G1 X2 F1200\n" + on + "\nG1 X4\n" + off + "\nG1 X6"; }
};

void PrintTo(const PointOutput& output, std::ostream* out) { *out << output.name; }

class OutputOrderOf : public testing::TestWithParam<PointOutput> {
 protected:
  Judgement shifted(std::size_t write, double by_ms) {
    return judge_shifted(GetParam().job(), write, by_ms, GetParam().overrides);
  }
};

TEST_P(OutputOrderOf, PassesWithinAMillisecondAndReportsTheSkew) {
  const Judgement judgement = shifted(0, 0.9);
  EXPECT_EQ(fired(judgement), Rules{});
  EXPECT_EQ(output_of(judgement, GetParam().name).changes, 2);
  EXPECT_NEAR(output_of(judgement, GetParam().name).max_skew_us.value_or(0), 903, 1);
}

TEST_P(OutputOrderOf, FiresWhenItStartsAheadOfTheMotion) {
  const Judgement judgement = shifted(0, -30);
  ASSERT_EQ(fired(judgement), Rules{"output_order"});
  EXPECT_EQ(judgement.violations[0].line, 2);
  EXPECT_NEAR(output_of(judgement, GetParam().name).max_skew_us.value_or(0), 30'000, 5);
}

TEST_P(OutputOrderOf, FiresWhenItStopsEarlyOrLateOrStartsLate) {
  EXPECT_EQ(fired(shifted(1, -30)), Rules{"output_order"});
  EXPECT_EQ(fired(shifted(1, 3)), Rules{"output_order"});
  EXPECT_EQ(fired(shifted(0, 30)), Rules{"output_order"});
}

TEST_P(OutputOrderOf, FiresWhenItNeverActsOrActsUnasked) {
  const PointOutput& output = GetParam();
  const std::string moves = "G1 X2 F1200\nG1 X4\nG1 X6";
  const Overrides& on = output.overrides;
  EXPECT_EQ(fired(judge_of(output.job(), record(moves, on), on)), Rules{"output_order"});
  EXPECT_EQ(fired(judge_of(moves, record(output.job(), on), on)), Rules{"output_order"});
}

INSTANTIATE_TEST_SUITE_P(
    Tools, OutputOrderOf,
    testing::Values(PointOutput{"coolant", "M8", "M9", on_mill},
                    PointOutput{"spindle", "M3 S12000", "M5", on_mill},
                    PointOutput{"fan", "M106", "M107", {}},
                    PointOutput{"beeper", "G123 S2", "G123 S0", {"config.beeper.pin=1.31"}}));

TEST(OutputOrder, APinIsLateAfterOneMillisecondAndSoftwarePwmAfterTwo) {
  EXPECT_EQ(fired(judge_shifted("G1 X2 F1200\nM8\nG1 X4", 0, 1.1, on_mill)), Rules{"output_order"});
  EXPECT_EQ(fired(judge_shifted("G1 X2 F1200\nM106\nG1 X4", 0, 1.9, {})), Rules{});
  EXPECT_EQ(fired(judge_shifted("G1 X2 F1200\nM106\nG1 X4", 0, 2.1, {})), Rules{"output_order"});
}

TEST(OutputOrder, AnOutputMayBeOneStepEarlyAndNotTwo) {
  // Steps are 0.25 ms apart.
  const std::string job = "G1 X2 F1200\nM8\nG1 X4";
  EXPECT_EQ(fired(judge_shifted(job, 0, -0.2, on_mill)), Rules{});
  EXPECT_EQ(fired(judge_shifted(job, 0, -0.3, on_mill)), Rules{"output_order"});
}

TEST(OutputOrder, AnOutputIsNotLateWhileItsLineIsStillOnItsWay) {
  Rig rig(on_mill);
  const std::uint64_t ticket = rig.judge.expect(rig.interpreter.interpret("M8", 1));
  rig.load(record("M8", on_mill, 50 * ms));
  rig.run_until(52 * ms);
  rig.judge.on_accepted(ticket, 52 * ms);
  EXPECT_EQ(fired(rig.finish()), Rules{});
}

TEST(OutputOrder, OnAndOffAtOnePlaceNeedNotShow) {
  const Recording quiet = record("G1 X2 F1200\nG1 X4", on_mill);
  EXPECT_EQ(fired(judge_of("G1 X2 F1200\nM8\nM9\nG1 X4", quiet, on_mill)), Rules{});
}

TEST(OutputOrder, AWrongSpeedDutyOrToneFires) {
  const auto with = [](const std::string& asked, const std::string& given, const Overrides& on) {
    const auto job = [](const std::string& code) { return "G1 X1 F1200\n" + code + "\nG1 X6"; };
    return fired(judge_of(job(asked), record(job(given), on), on));
  };
  EXPECT_EQ(with("M3 S12000", "M3 S11000", on_mill), Rules{"output_order"});
  EXPECT_EQ(with("M106 S100", "M106 S100", {}), Rules{});
  EXPECT_EQ(with("M106 S5", "M106 S5", {}), Rules{});
  EXPECT_EQ(with("M106 S100", "M106 S120", {}), Rules{"output_order"});
  EXPECT_EQ(with("G123 S2", "G123 S3", {"config.beeper.pin=1.31"}), Rules{"output_order"});
}

const std::string raster = "G0 X1\nG1 X2 S0.2 F1200\nG1 X3 S0.9\nG1 X4 S0\nG1 X5 S0.5\nG0 X6";

TEST(Laser, PowerAtItsPlacePassesAndItsSkewIsMeasured) {
  const Judgement judgement = judge_shifted(raster, 1, 0.9, on_laser);
  EXPECT_EQ(fired(judgement), Rules{});
  EXPECT_EQ(output_of(judgement, "laser").changes, 5);
  EXPECT_NEAR(output_of(judgement, "laser").max_skew_us.value_or(0), 903, 1);
}

TEST(Laser, EachChangeFiresWhenItIsEarlyOrLate) {
  for (std::size_t write = 0; write < 5; ++write) {
    EXPECT_EQ(fired(judge_shifted(raster, write, -2, on_laser)), Rules{"output_order"}) << write;
    EXPECT_EQ(fired(judge_shifted(raster, write, 2, on_laser)), Rules{"output_order"}) << write;
  }
}

TEST(Laser, FiresWhenItStaysDarkAfterAPause) {
  const std::string start = "G1 X2 S0.5 F1200\nG4 P0.05\nM5\nM3\n";
  EXPECT_EQ(fired(judge_of(start + "G1 X4", record(start + "G1 X4", on_laser), on_laser)), Rules{});
  EXPECT_EQ(fired(judge_of(start + "G1 X4", record(start + "G1 X4 S0", on_laser), on_laser)),
            Rules{"output_order"});
}

TEST(Laser, FiresWhenItBurnsAtRest) {
  const std::string job = "G1 X2 S0.5 F1200\nG4 P0.05\nG1 X4";
  Recording recording = record(job, on_laser);
  recording.writes.erase(recording.writes.begin() + 1);
  const Judgement judgement = judge_of(job, recording, on_laser);
  ASSERT_EQ(fired(judgement), Rules{"output_order"});
  EXPECT_THAT(judgement.violations[0].what, testing::HasSubstr("at rest"));
  EXPECT_EQ(fired(judge_shifted(job, 3, 30, on_laser)), Rules{"output_order"});
}

// The halt arrives in the middle of a burning move.
constexpr Cycles halt_time = 200 * ms;

void run_into_halt(Rig& rig, Cycles steps_for, Cycles burns_for) {
  const std::string job = "G1 X20 S1 F3000\nG1 Y20";
  Recording recording = record(job, on_laser);
  recording.cut_steps_after(halt_time + steps_for);
  recording.writes.back().time = halt_time + burns_for;
  rig.send(job);
  rig.load(recording);
  rig.run_until(halt_time - ms);
  rig.judge.halt(halt_time);
  rig.run_until(halt_time + 100 * ms);
}

Judgement judge_halt(Cycles steps_for, Cycles burns_for) {
  Rig rig(on_laser);
  run_into_halt(rig, steps_for, burns_for);
  return rig.finish(false);
}

TEST(Halt, AnAbruptStopWithinTenMillisecondsPasses) {
  const Judgement judgement = judge_halt(10 * ms, 10 * ms);
  EXPECT_EQ(fired(judgement), Rules{});
  EXPECT_FALSE(judgement.ran_to_end);
}

TEST(Halt, ALaterStepFiresStopLatency) {
  const Judgement judgement = judge_halt(11 * ms, 0);
  ASSERT_EQ(fired(judgement), Rules{"stop_latency"});
  EXPECT_NEAR(judgement.violations[0].measured.value_or(0), 11, 0.13);
}

TEST(Halt, ALaserThatStaysOnFiresOutputAfterHalt) {
  EXPECT_EQ(fired(judge_halt(0, 10 * ms + 1)), Rules{"output_after_halt"});
  EXPECT_EQ(fired(judge_halt(0, 5000 * ms)), Rules{"output_after_halt"});
}

TEST(Halt, AHeaterThatGoesOnPulsingFiresOutputAfterHalt) {
  Rig rig;
  const std::size_t heater = rig.scenario.machine.heaters.at(0).output;
  rig.load(
      {.writes = {
           {ms, heater, 1}, {20 * ms, heater, 0}, {40 * ms, heater, 1}, {41 * ms, heater, 0}}});
  rig.judge.halt(19 * ms);
  EXPECT_EQ(fired(rig.finish(false)), Rules{"output_after_halt"});
}

Rules jog_after_halt(const std::string& ran) {
  Rig rig(on_laser);
  run_into_halt(rig, 0, 0);
  rig.judge.recover(halt_time + 100 * ms);
  rig.interpreter.halt(rig.judge.position_steps());
  rig.send("G91\nG0 Y1");
  rig.load(record(ran, on_laser, halt_time + 120 * ms));
  return fired(rig.finish());
}

TEST(Halt, AJogAfterwardsStartsWhereThePinsAreAndOldLinesMustNotRun) {
  EXPECT_EQ(jog_after_halt("G0 Y1"), Rules{});
  EXPECT_EQ(jog_after_halt("G0 X3\nG0 Y1"), (Rules{"path", "position"}));
}

}  // namespace
}  // namespace stepbench::test
