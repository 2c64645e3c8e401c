// What other programs write: captures, firmware images, traces and reports.
#include "tests/support/files.hpp"

#include <numeric>

#include "hil/capture/capture.hpp"
#include "tests/fuzz/targets/targets.hpp"

namespace stepbench::fuzz {

std::filesystem::path as_file(std::string_view bytes) {
  static const test::TempDir folder;
  return folder.write("input", bytes);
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
