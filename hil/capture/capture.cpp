#include "hil/capture/capture.hpp"

#include <fmt/core.h>

#include <charconv>
#include <fstream>

#include "harness/base/error.hpp"
#include "hil/capture/formats.hpp"
#include "hil/capture/text_stream.hpp"

namespace stepbench::hil {
namespace {

std::string first_bytes_of(const std::filesystem::path& file) {
  constexpr std::size_t enough = 512;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  std::ifstream stream;
  if (!error) stream.open(file, std::ios::binary);
  if (!stream.is_open()) {
    throw harness::InputError(file, 0,
                              "cannot read this capture: " +
                                  (error ? error.message() : std::string("permission denied")));
  }
  if (size > capture_limits::bytes) {
    throw harness::InputError(
        file, 0,
        fmt::format("the file is larger than the limit of {} GiB; capture a shorter stretch",
                    capture_limits::bytes >> 30));
  }
  std::string bytes(enough, '\0');
  stream.read(bytes.data(), enough);
  bytes.resize(static_cast<std::size_t>(stream.gcount()));
  return bytes;
}

}  // namespace

std::unique_ptr<Capture> open_capture(const std::filesystem::path& file,
                                      std::optional<double> sample_rate_hz) {
  const std::string start = first_bytes_of(file);
  if (start.empty()) throw harness::InputError(file, 0, "the capture is empty");
  if (start.starts_with("PK")) return open_sigrok(file, sample_rate_hz);
  if (start.starts_with("<SALEAE>")) {
    throw harness::InputError(file, 0, "this is Saleae's binary export; export CSV instead");
  }
  if (start.find('\0') != std::string::npos) {
    throw harness::InputError(file, 0,
                              "this is no capture; give sigrok's .sr, a VCD, or a CSV in UTF-8");
  }
  // sigrok-cli puts a "META samplerate" line before a VCD that it converts from another file.
  const bool is_vcd = TextStream(file).word().starts_with('$') ||
                      (start.starts_with("META") && start.find("\n$") != std::string::npos);
  return is_vcd ? open_vcd(file, sample_rate_hz) : open_csv(file, sample_rate_hz);
}

std::optional<double> parse_sample_rate(std::string_view text) {
  constexpr double highest_hz = 100e9;
  text = trimmed(text);
  double rate = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), rate);
  if (error != std::errc()) return std::nullopt;
  std::string_view unit = trimmed(text.substr(end - text.data()));
  for (const std::string_view suffix : {"Hz", "hz", "S/s"}) {
    if (unit.ends_with(suffix)) unit.remove_suffix(suffix.size());
  }
  if (unit == "k" || unit == "K") {
    rate *= 1e3;
  } else if (unit == "M" || unit == "m") {
    rate *= 1e6;
  } else if (unit == "G" || unit == "g") {
    rate *= 1e9;
  } else if (!unit.empty()) {
    return std::nullopt;
  }
  return rate >= 1 && rate <= highest_hz ? std::optional(rate) : std::nullopt;
}

void refuse_for_no_sample_rate(const std::string& file) {
  throw harness::InputError(
      file, 0, "the capture has no sample rate; give it with --samplerate, such as 12MHz");
}

harness::Cycles ChangeBatcher::to_cycles(double time_s) const {
  if (!(time_s <= capture_limits::length_s)) {
    throw harness::InputError(
        file_, 0,
        fmt::format("the capture is longer than the limit of {} hours; check its time scale",
                    capture_limits::length_s / 3600));
  }
  return harness::from_seconds(time_s);
}

void ChangeBatcher::add(double time_s, std::uint32_t levels) {
  constexpr std::size_t batch_size = 4096;
  if (count_ > 0 && levels == levels_) return;
  if (++count_ > capture_limits::changes) {
    throw harness::InputError(
        file_, 0,
        fmt::format("the capture has more than the limit of {} level changes; capture less",
                    capture_limits::changes));
  }
  levels_ = levels;
  batch_.push_back({to_cycles(time_s), levels});
  if (batch_.size() < batch_size) return;
  sink_(batch_);
  batch_.clear();
}

harness::Cycles ChangeBatcher::finish(double end_s) {
  if (count_ == 0) throw harness::InputError(file_, 0, "the capture holds no samples");
  if (!batch_.empty()) sink_(batch_);
  batch_.clear();
  return to_cycles(end_s);
}

}  // namespace stepbench::hil
