#include "harness/trace/trace.hpp"

#include <gmock/gmock.h>

#include <random>

#include "harness/base/error.hpp"
#include "harness/trace/trace_writer.hpp"
#include "tests/support/files.hpp"

namespace stepbench::harness {
namespace {

using Probe = core::probe::Channel;
using core::probe::Role;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;
namespace owner = core::probe::owner;

constexpr Cycles ms = cycles_per_ms;

class TraceFile : public testing::Test {
 protected:
  static TraceInfo two_motors() {
    TraceInfo info{.scenario = "test.toml", .target = "sim", .outputs = {{"laser", true}}};
    info.motors[motor_x] = info.motors[motor_y] = {true, 100};
    return info;
  }

  // Steps these motors forwards, for 1 us each time.
  void pulses(std::uint8_t motors, Cycles first, Cycles period, int count) {
    for (int pulse = 0; pulse < count; ++pulse) {
      const Cycles time = first + pulse * period;
      const std::array<MotorPins, 2> edges{
          {{.time = time, .step = motors, .stepped = motors}, {.time = time + cycles_per_us}}};
      writer->on_motor_pins(edges);
    }
  }
  void probe(Cycles time, Probe channel, std::uint32_t value = 0) {
    writer->on_probes(std::array{ProbeWord{time, channel, value}});
  }
  void queue(Cycles time, std::uint8_t id, std::uint32_t length, Role role) {
    probe(time, Probe::record, id | length << 8 | static_cast<std::uint32_t>(role) << 16);
  }
  Trace finished(Cycles end) {
    writer->finish(end);
    return Trace(folder.path());
  }
  std::string bytes() const { return test::read_file(folder.path() / trace_file_name); }

  test::TempDir folder;
  std::unique_ptr<TraceWriter> writer = std::make_unique<TraceWriter>(
      folder.path(), two_motors(), JobSource{.text = "G1 X10\r\nG1 Y5"});
};

std::size_t steps_in(const Trace& trace, Cycles from = 0, Cycles to = never) {
  std::size_t count = 0;
  trace.for_each_pins(from, to, [&](const MotorPins& pins) {
    if (pins.time >= from) count += std::popcount(pins.stepped);
  });
  return count;
}

void ask_everything(const Trace& trace) {
  for (const double width : {1e3, 1e6, 1e9}) trace.plot(0, width, 50);
  trace.at(trace.end() / 2);
  trace.queue_at(trace.end() / 2);
  trace.actions(0, trace.end(), 1000);
  trace.interrupts(0, trace.end(), 1000);
}

TEST_F(TraceFile, KeepsTheDescriptionAndTheJob) {
  const Trace trace = finished(ms);
  EXPECT_EQ(trace.info().scenario, "test.toml");
  EXPECT_EQ(trace.info().motors[motor_y].steps_per_mm, 100);
  EXPECT_THAT(trace.info().outputs, ElementsAre(FieldsAre("laser", true)));
  EXPECT_EQ(trace.job_text(), "G1 X10\nG1 Y5\n");
  EXPECT_TRUE(trace.complete());
}

TEST_F(TraceFile, EveryEdgeComesBackAtItsCycleAcrossChunks) {
  std::mt19937 random(1);
  std::vector<Cycles> written;
  for (Cycles time = 500; written.size() < 40'000; time += 200 + random() % 20'000) {
    pulses(1, time, 0, 1);
    written.insert(written.end(), {time, time + cycles_per_us});
  }
  const Trace trace = finished(written.back());
  std::vector<Cycles> read;
  trace.for_each_pins(0, never, [&](const MotorPins& pins) { read.push_back(pins.time); });
  EXPECT_TRUE(read == written);
  EXPECT_EQ(steps_in(trace, written[16'000], written[17'001]), 501);
  EXPECT_THAT(trace.at(written[35'000]).position_steps,
              testing::Optional(ElementsAre(17'501, 0, 0, 0, 0)));
}

TEST_F(TraceFile, ALevelOfOneCycleShowsAtEveryZoom) {
  constexpr Cycles spike = 100 * cycles_per_second;
  writer->on_host(0, {.in_flight = 3});
  writer->on_host(spike, {.in_flight = 8});
  writer->on_host(spike + 1, {.in_flight = 3});
  const Trace trace = finished(2 * spike);
  for (Cycles width = 1; width < spike / 20; width *= 3) {
    const Plot plot = trace.plot(static_cast<double>(spike - 10 * width), width, 20);
    const std::vector<Cell>& cells = plot[series::in_flight];
    EXPECT_THAT(cells.at(0), FieldsAre(3, 3, 3, true)) << width;
    EXPECT_EQ(std::max(cells[9].high, cells[10].high), 8) << width;
    EXPECT_THAT(cells[19], FieldsAre(3, 3, 3, true)) << width;
  }
}

TEST_F(TraceFile, NothingIsPlottedBeyondTheEnd) {
  writer->on_host(0, {.in_flight = 3});
  const Plot plot = finished(5 * ms).plot(0, ms, 10);
  EXPECT_TRUE(plot[series::in_flight][4].known);
  EXPECT_FALSE(plot[series::in_flight][6].known);
}

TEST_F(TraceFile, SpeedAndToolpathComeFromThePins) {
  pulses(1, ms, ms / 5, 1000);
  pulses(2, 300 * ms, ms, 500);
  const Trace trace = finished(900 * ms);
  EXPECT_EQ(trace.at(100 * ms).levels[series::speed + motor_x], 5000);
  EXPECT_EQ(trace.at(500 * ms).levels[series::speed + motor_x], 0);
  EXPECT_EQ(trace.at(500 * ms).levels[series::speed + motor_y], 1000);
  EXPECT_LT(trace.path().size(), 10);
  EXPECT_THAT(trace.path(),
              testing::Contains(testing::Field(&PathPoint::tool_um, ElementsAre(10'000, 0, 0))));
  EXPECT_THAT(trace.path().back().tool_um, ElementsAre(10'000, 5'000, 0));
}

TEST_F(TraceFile, HomingGivesTheToolNewCoordinates) {
  pulses(1, ms, ms, 100);
  writer->on_homed(200 * ms, {50, 0, 0, 0, 0}, {});
  pulses(1, 300 * ms, ms, 100);
  const Trace trace = finished(500 * ms);
  EXPECT_THAT(trace.path().back().tool_um, ElementsAre(51'000, 0, 0));
  EXPECT_THAT(trace.at(450 * ms).position_steps, testing::Optional(ElementsAre(100, 0, 0, 0, 0)));
}

TEST_F(TraceFile, TheQueueIsReplayedToAnyMoment) {
  probe(0, Probe::queue_capacity, 64);
  queue(10, owner::stepper, 40, Role::lead);
  queue(10, owner::laser, 1, Role::attached);
  probe(10, Probe::record_data, 127);
  queue(20, owner::first_switch, 1, Role::point);
  probe(100, Probe::lead_started);
  probe(900, Probe::records_released, 3);
  queue(950, owner::stepper, 40, Role::lead);
  queue(950, owner::extruder, 3, Role::lead);
  const Trace trace = finished(1000);

  const QueueReplay middle = trace.queue_at(500);
  ASSERT_EQ(middle.records().size(), 3);
  EXPECT_EQ(middle.records()[1].data, "\x7F");
  EXPECT_TRUE(middle.records()[1].running());
  EXPECT_FALSE(middle.records()[2].running());
  EXPECT_EQ(trace.at(500).levels[series::queue_bytes], 48);
  EXPECT_EQ(trace.queue_at(1000).records().back().offset, (48 + 42) % 64);
  EXPECT_EQ(trace.range(series::queue_moves).high, 1);

  std::vector<std::pair<Cycles, Cycles>> spans;
  for (const QueueRecord& record : trace.actions(0, 1000, 9).value_or(std::vector<QueueRecord>{})) {
    spans.emplace_back(record.started, record.ended);
  }
  EXPECT_THAT(spans, ElementsAre(FieldsAre(100, 900), FieldsAre(100, 900), FieldsAre(900, 900)));
  EXPECT_FALSE(trace.actions(0, 1000, 2));
}

TEST_F(TraceFile, NestedInterruptsKeepTheirDepth) {
  writer->on_interrupts(
      std::array{InterruptSpan{1100, 50, 17, 1}, InterruptSpan{1000, 400, 21, 0}});
  const Trace trace = finished(2000);
  EXPECT_THAT(
      trace.interrupts(1120, 1130, 9),
      testing::Optional(ElementsAre(FieldsAre(1100, 50, 17, 1), FieldsAre(1000, 400, 21, 0))));
  EXPECT_THAT(trace.interrupts(1200, 1300, 9), testing::Optional(testing::SizeIs(1)));
}

TEST_F(TraceFile, AReaderFollowsARunAsItGrows) {
  Trace trace(folder.path());
  EXPECT_FALSE(trace.refresh());
  pulses(1, ms, ms, 10);
  writer->publish(20 * ms);
  EXPECT_TRUE(trace.refresh());
  EXPECT_EQ(steps_in(trace), 10);
  EXPECT_FALSE(trace.complete());
  pulses(1, 30 * ms, ms, 5);
  writer->finish(40 * ms);
  EXPECT_TRUE(trace.refresh());
  EXPECT_EQ(steps_in(trace), 15);
  EXPECT_TRUE(trace.complete());
}

TEST_F(TraceFile, ACutAtAnyByteOpensUpToThatPoint) {
  const std::size_t described = bytes().size();
  pulses(1, ms, ms, 10);
  writer->publish(20 * ms);
  pulses(1, 30 * ms, ms, 5);
  writer->finish(40 * ms);
  const std::string whole = bytes();
  std::vector<std::size_t> seen;
  for (std::size_t size = described; size < whole.size(); ++size) {
    const Trace cut(folder.write("cut.sbt", whole.substr(0, size)));
    ASSERT_FALSE(cut.complete());
    ASSERT_EQ(cut.problem(), "");
    if (seen.empty() || seen.back() != steps_in(cut)) seen.push_back(steps_in(cut));
  }
  EXPECT_THAT(seen, ElementsAre(0, 10, 15));
}

TEST_F(TraceFile, DamageIsNamedAndNeverGivesWrongPulses) {
  pulses(3, ms, ms, 50);
  writer->finish(60 * ms);
  const std::string whole = bytes();
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string damaged = whole;
    damaged[at] ^= 0x41;
    try {
      const Trace trace(folder.write("damaged.sbt", damaged));
      ask_everything(trace);
      if (steps_in(trace) == 100) continue;
      ASSERT_EQ(steps_in(trace), 0) << at;
      ASSERT_THAT(trace.problem(), HasSubstr("damaged")) << at;
    } catch (const InputError& error) {
      ASSERT_THAT(error.what(), HasSubstr("damaged.sbt: ")) << at;
    }
  }
}

TEST_F(TraceFile, OtherFilesAndLaterVersionsAreRefused) {
  const auto refused_for = [](const char* cause) {
    return testing::ThrowsMessage<InputError>(HasSubstr(cause));
  };
  std::string later = bytes();
  later[16] = 2;
  EXPECT_THAT([&] { Trace{folder.write("later.sbt", later)}; }, refused_for("of version 2"));
  EXPECT_THAT([&] { Trace{folder.write("job.sbt", "G1 X1")}; },
              refused_for("not a stepbench trace"));
  EXPECT_THAT([&] { Trace{folder.path() / "none"}; }, refused_for("cannot open"));
}

// Written by release 0.1.0 from `G1 X2 Y1 E0.1 F3000`, `M106` and `G1 X0`. Never write it anew.
TEST(StoredTrace, VersionOneStillOpens) {
  const Trace trace(test::source_dir() / "tests/harness/trace/trace_v1.sbt");
  ask_everything(trace);
  EXPECT_EQ(trace.problem(), "");
  EXPECT_TRUE(trace.complete());
  EXPECT_EQ(trace.info().machine, "printer");
  EXPECT_EQ(trace.job_text(), "G1 X2 Y1 E0.1 F3000\nM106\nG1 X0\n");
  EXPECT_EQ(steps_in(trace), 160 + 80 + 14 + 160);
  EXPECT_THAT(trace.path().back().tool_um, ElementsAre(0, 1000, 0));
  EXPECT_EQ(trace.range(series::queue_capacity).high, 4096);
  EXPECT_THAT(trace.actions(0, trace.end(), 9), testing::Optional(testing::SizeIs(4)));
  EXPECT_TRUE(trace.has(series::interrupt + 17));
}

}  // namespace
}  // namespace stepbench::harness
