// What other programs write: captures, firmware images and reports.
#include "tests/support/files.hpp"

#include <numeric>

#include "harness/report/report.hpp"
#include "hil/capture/capture.hpp"
#include "sim/emu/firmware_image.hpp"
#include "tests/fuzz/targets/targets.hpp"

namespace stepbench::fuzz {

std::filesystem::path as_file(std::string_view bytes) {
  static const test::TempDir folder;
  return folder.write("input", bytes);
}

bool report(std::string_view bytes) {
  return reads([&] {
    const harness::Report read = harness::parse_report(bytes, "report.json");
    harness::summary_of(read);
    require(reads([&] { harness::parse_report(harness::to_json(read), "again"); }),
            "a report that was read cannot be written and read again");
  });
}

bool image(std::string_view bytes) {
  return reads([&] {
    const sim::FirmwareImage read = sim::parse_firmware(std::string(bytes), "firmware");
    require(read.vector_table < read.end && read.end <= read.flash.size(),
            "it is outside the flash");
    read.symbols.describe(read.end - 2);
    read.symbols.by_function({{read.vector_table, 1}, {read.end - 2, 1}});
  });
}

bool capture(std::string_view bytes) {
  return reads([&] {
    constexpr std::size_t most_channels = 32;
    const auto opened = hil::open_capture(as_file(bytes));
    std::vector<std::size_t> channels(std::min(opened->header().channels.size(), most_channels));
    std::iota(channels.begin(), channels.end(), 0);
    harness::Cycles last = 0;
    const harness::Cycles length = opened->read(channels, [&](auto changes) {
      for (const hil::LevelChange& change : changes) {
        require(change.time >= last, "the capture's time runs backward");
        last = change.time;
      }
    });
    require(length >= last, "the capture ends before its last change");
  });
}

}  // namespace stepbench::fuzz
