// A logic analyser's recording, read as a stream of level changes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/base/time.hpp"

namespace stepbench::hil {

namespace capture_limits {
inline constexpr std::uint64_t bytes = 16ULL << 30;  // of text, or of samples once unpacked
inline constexpr std::uint64_t changes = 200'000'000;
inline constexpr double length_s = 7 * 24 * 3600;
inline constexpr std::size_t channels = 4096;
inline constexpr std::size_t line_bytes = 65'536;
inline constexpr std::size_t name_bytes = 256;
}  // namespace capture_limits

// Bit i is the level of the i-th channel that was asked for. The first gives the levels at the
// start.
struct LevelChange {
  harness::Cycles time;
  std::uint32_t levels;

  bool operator==(const LevelChange&) const = default;
};

using ChangeSink = std::function<void(std::span<const LevelChange>)>;

// What a capture says of itself before its samples.
struct CaptureHeader {
  std::vector<std::string> channels;
  std::optional<double> sample_rate_hz;
  // Where the file gives times, not samples: the smallest step that it can write.
  double time_step_s = 0;
};

class Capture {
 public:
  virtual ~Capture() = default;

  const CaptureHeader& header() const { return header_; }

  // Streams the changes of at most 32 channels, given by their places in header().channels, and
  // returns the capture's length. Time 0 is the first sample. Call it once. Throws InputError.
  virtual harness::Cycles read(std::span<const std::size_t> channels, const ChangeSink& sink) = 0;

 protected:
  CaptureHeader header_;
};

// Opens sigrok's .sr, a VCD, or Saleae's or sigrok's CSV, whatever the file is called.
// `sample_rate_hz` stands in for a rate that the file lacks, and overrides one that it has.
std::unique_ptr<Capture> open_capture(const std::filesystem::path& file,
                                      std::optional<double> sample_rate_hz = {});

// Reads "12 MHz", "12M", "500k" or "24e6"; empty unless that is a rate from 1 Hz to 100 GHz.
std::optional<double> parse_sample_rate(std::string_view text);

}  // namespace stepbench::hil
