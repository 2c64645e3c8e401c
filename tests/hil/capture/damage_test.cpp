// Captures that are damaged, or far too large.
#include <gmock/gmock.h>

#include <random>

#include "harness/base/error.hpp"
#include "hil/capture/capture.hpp"
#include "tests/hil/capture/samples.hpp"
#include "tests/support/program.hpp"

namespace stepbench::test {
namespace {

const std::string vcd_header =
    "$timescale 1 ns $end\n$var wire 1 ! D0 $end\n$var wire 1 \" D1 $end\n$enddefinitions $end\n";

void expect_refusal(const std::filesystem::path& capture, const std::string& reason) {
  constexpr long most_kib = 200'000;  // with room for a sanitizer
  const Outcome outcome = run_stepbench({"check", capture, "--motor", "X=0,1"});
  EXPECT_EQ(outcome.exit_code, 2) << reason;
  EXPECT_THAT(outcome.err, testing::HasSubstr(reason));
  EXPECT_THAT(outcome.err, testing::HasSubstr(capture.string()));
  EXPECT_LT(outcome.peak_kib, most_kib) << reason;
}

TEST(DamagedCapture, ASessionFileIsRefusedWithTheReason) {
  const TempDir dir;
  const std::string whole = read_file(write_sr(dir, Samples{}.pulses(500, 20, 80)));
  expect_refusal(dir.write("cut.sr", whole.substr(0, whole.size() / 2)), "cut short");
  std::string flipped = whole;
  flipped[whole.find("logic-1-1") + 40] ^= 0x55;
  expect_refusal(dir.write("flipped.sr", flipped), "damaged");
  const auto zip = dir.path() / "other.sr";
  expect_refusal(write_zip(zip, {{"readme", "text"}}), "no sigrok capture");
  expect_refusal(write_zip(zip, {{"metadata", sigrok_metadata("1 MHz")}, {"logic-1-2", "a"}}),
                 "chunk 1 is missing");
  expect_refusal(write_zip(zip, {{"metadata", sigrok_metadata("1 MHz")}}), "no samples");
}

TEST(DamagedCapture, TextIsRefusedAtItsLine) {
  const TempDir dir;
  expect_refusal(dir.write("a.vcd", vcd_header + "#0 0! 0\"\n#20 1!\n#10 0!\n"),
                 ":7: time runs backwards");
  expect_refusal(dir.write("a.vcd", vcd_header + "#0 0! 0\"\n#20 x!\n"),
                 ":6: a motor's channel has the level");
  expect_refusal(dir.write("a.vcd", vcd_header.substr(0, 30)), "cut short");
  expect_refusal(dir.write("a.csv", "Time [s],0,1\n0,0,0\n0.1,1\n"), ":3: expected 3 numbers");
  expect_refusal(dir.write("a.csv", "Time [s],0,1\n0,0,0\n0.1,3.3,0\n"), "export digital channels");
  expect_refusal(dir.write("a.csv", "Time [s],0,1\n0,0,0\n#REF!,1,0\n"), ":3: expected 3 numbers");
  expect_refusal(dir.write("a.csv", ""), "empty");
  expect_refusal(dir.path() / "absent.sr", "cannot read");
  expect_refusal(dir.path(), "cannot read");
}

TEST(OversizedCapture, IsRefusedWithoutBeingRead) {
  const TempDir dir;
  const auto sparse = dir.write("huge.vcd", vcd_header);
  std::filesystem::resize_file(sparse, hil::capture_limits::bytes + 1);
  expect_refusal(sparse, "larger than the limit");
  const auto endless_line = dir.write("line.csv", "Time [s],0,1\n" + std::string(1000, '1'));
  std::filesystem::resize_file(endless_line, 1ULL << 30);
  expect_refusal(endless_line, "limit");
  expect_refusal(dir.write("long.vcd", vcd_header + "#0 0! 0\"\n#9000000000000000000 1!\n"),
                 "longer than the limit");
}

TEST(OversizedCapture, AnArchiveThatWouldUnpackToTooMuchIsRefused) {
  const TempDir dir;
  std::map<std::string, std::string> entries{{"metadata", sigrok_metadata("1 MHz")}};
  for (int chunk = 1; chunk <= 9; ++chunk)
    entries["logic-1-" + std::to_string(chunk)] = std::string(999, 0);
  std::string bytes = read_file(write_zip(dir.path() / "bomb.sr", entries));
  constexpr std::size_t top_of_size = 27;  // in an entry of the directory
  constexpr std::size_t name_at = 46;
  for (auto at = bytes.find("PK\1\2"); at != std::string::npos; at = bytes.find("PK\1\2", at + 1)) {
    if (bytes[at + name_at] == 'l') bytes[at + top_of_size] = '\x7F';
  }
  expect_refusal(dir.write("bomb.sr", bytes), "unpacks to more than the limit");
}

TEST(DamagedCapture, AnyMutationIsReadInOrderOrRefused) {
  const TempDir dir;
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same cases each time
  int refused = 0;
  for (const std::string& whole : {read_file(write_sr(dir, Samples{}.pulses(50, 2, 8))),
                                   vcd_header + "#0 0! 0\"\n#10 1!\n#20 0! 1\"\n#30 b1 !\n",
                                   std::string("Time [s],a,b\n0,0,0\n0.1,1,0\n0.2,0,1\n")}) {
    for (int round = 0; round < 300; ++round) {
      std::string bytes = whole;
      bytes[random() % bytes.size()] = static_cast<char>(random());
      if (round % 3 == 0) bytes.erase(random() % bytes.size(), random() % 9);
      try {
        const auto capture = hil::open_capture(dir.write("mutant", bytes));
        const std::vector<std::size_t> channels(capture->header().channels.empty() ? 0 : 1);
        harness::Cycles last = 0;
        capture->read(channels, [&](std::span<const hil::LevelChange> changes) {
          for (const hil::LevelChange& change : changes)
            EXPECT_LE(std::exchange(last, change.time), change.time);
        });
      } catch (const harness::InputError& /*refusal*/) {
        ++refused;
      }
    }
  }
  EXPECT_GT(refused, 300);
}

}  // namespace
}  // namespace stepbench::test
