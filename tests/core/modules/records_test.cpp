// The modules' records, byte for byte.
#include <bit>

#include "core/link/records.hpp"
#include "core/motion/ramp.hpp"
#include "core/queue/conveyor.hpp"
#include "tests/core/rig.hpp"

namespace stepbench::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

std::vector<Bytes> records_to_feed;

void feed_records_and_run() {
  core::queue::Conveyor& conveyor = core::firmware::conveyor();
  for (const Bytes& record : records_to_feed) {
    conveyor.stage(record[0], std::span(record).subspan(2, record[1]), core::probe::Role::point);
  }
  if (!records_to_feed.empty()) conveyor.commit();
  records_to_feed.clear();
  core::firmware::run_once();
}

Bytes block_of_400_steps_of_x() {
  const core::motion::Profile profile = core::motion::make_profile(20, 3000, 1 / 80.0F);
  core::records::Block block{.nominal_mm2_s2 = profile.nominal_squared,
                             .step_gain_mm2_s2 = profile.step_gain,
                             .step_mm_hz = profile.step_length_hz,
                             .followers = 1};
  block.set_steps(0, 400);
  const auto data = std::bit_cast<std::array<std::uint8_t, sizeof block>>(block);
  Bytes record(2 + data.size());
  record[0] = 0x07;
  record[1] = data.size();
  std::ranges::copy(data, record.begin() + 2);
  return record;
}

TEST(Records, FedByteForByteTheyShowOnThePinsInOrder) {
  Rig rig(
      settings_of("printer", {{"laser_module_enable", "true"}, {"laser_module_pwm_pin", "2.4"}}),
      {core::firmware::start, feed_records_and_run, core::firmware::handler});
  rig.told.pwm.clear();
  records_to_feed = {{0x02, 0x01, 0x7F},
                     {0x05, 0x01, 0x03},
                     {0x05, 0x03, 0x02, 0xA0, 0x00},
                     block_of_400_steps_of_x(),
                     {0x05, 0x03, 0x01, 0x43, 0x00}};
  rig.wait(2 * second);

  constexpr std::size_t unretract = 420;
  const std::vector<Pulse> e = rig.pulses(axis_e);
  const std::vector<Pulse> x = rig.pulses(axis_x);
  ASSERT_EQ(rig.position(), (Steps{400, 0, 0, unretract + 160 + 67}));
  ASSERT_EQ(e.size(), unretract + 160 + 67);
  ASSERT_FALSE(rig.told.pwm.empty());
  EXPECT_DOUBLE_EQ(rig.told.pwm.front().high_share, 0.5);
  EXPECT_LT(rig.told.pwm.front().time, e.front().time);

  // The unretract cruises at its 8 mm/s, and comes to rest before the solo move.
  EXPECT_NEAR(seconds(e[280].time - e[140].time), 1 / 8.0, 1e-4);
  EXPECT_GT(e[unretract].time - e[unretract - 1].time, 5 * ms);
  EXPECT_LT(e[unretract + 159].time, x.front().time);
  for (std::size_t step = 1; step <= 67; ++step) {
    const Cycles time = e[unretract + 159 + step].time;
    const auto with = std::ranges::find(x, time, &Pulse::time);
    ASSERT_NE(with, x.end());
    EXPECT_NEAR(with->position * 67 / 400.0, static_cast<double>(step), 1);
  }
}

TEST(Records, TheExtruderPacksTheShortestRecordThatSaysAll) {
  Rig rig("printer");
  const double default_feed = rig.settings.extruder.default_speed_mm_s * 60;
  rig.run("M83\nG10\nG10\nG11\nG1 E1.143 F" + std::to_string(default_feed) +
          "\nG1 X5 E0.4786\nG1 E1 F60\nM204 E100\nG1 E1");
  const std::vector<Bytes> records = rig.records();
  ASSERT_EQ(records.size(), 7U);
  EXPECT_EQ(records[0], (Bytes{0x05, 0x01, 0x04}));
  EXPECT_EQ(records[1], (Bytes{0x05, 0x01, 0x03}));
  EXPECT_EQ(records[2], (Bytes{0x05, 0x03, 0x02, 0xA0, 0x00}));
  EXPECT_EQ(records[3][0], 0x07);
  EXPECT_EQ(records[4], (Bytes{0x05, 0x03, 0x01, 0x43, 0x00}));
  EXPECT_EQ(records[5].size(), 2U + 7);
  EXPECT_EQ(records[6].size(), 2U + 11);
}

}  // namespace
}  // namespace stepbench::test
