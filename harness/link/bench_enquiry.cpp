#include "harness/link/bench_enquiry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstring>
#include <vector>

#include "harness/link/dialects.hpp"
#include "harness/link/settings_difference.hpp"

namespace stepbench::harness {
namespace {

constexpr std::size_t compared_bytes = offsetof(core::settings::Block, checksum);

}  // namespace

void BenchEnquiry::ask(std::string_view command, std::uint32_t argument) {
  question_ = command;
  argument_ = argument;
  repeat();
}

bool BenchEnquiry::is_asked(std::string_view command, std::uint32_t argument) const {
  return question_ == command && argument_ == argument;
}

void BenchEnquiry::repeat() {
  if (busy()) talk_.transmit(sealed_line(fmt::format("{} {}", question_, argument_)));
}

void BenchEnquiry::begin_opening(std::uint32_t settings_bytes, std::uint32_t settings_crc) {
  const core::settings::Block wanted = settings_block(talk_.scenario().machine);
  if (settings_bytes != compared_bytes) {
    talk_.warn("the board's settings are of another version, and were not compared");
  } else if (settings_crc != wanted.checksum) {
    return ask("@settings", 0);
  }
  begin_figures(false);
}

void BenchEnquiry::begin_figures(bool with_profile) {
  with_profile_ = with_profile;
  has_status_ = false;
  ask("@report", ++reports_);
}

bool BenchEnquiry::on_message(Cycles time, std::string_view name, core::wire::Fields fields) {
  if (name == "status") return on_status(time, fields);
  if (name == "marks") return on_marks(fields);
  if (name == "settings") return on_settings(fields);
  return name == "profile" && on_profile(fields);
}

bool BenchEnquiry::on_settings(core::wire::Fields fields) {
  if (!is_asked("@settings", fields.number())) return false;
  const std::string_view hex = fields.rest();
  if (hex.size() < 2) return false;
  for (std::size_t at = 0; at + 2 <= hex.size(); at += 2) {
    std::uint8_t byte = 0;
    std::from_chars(hex.data() + at, hex.data() + at + 2, byte, 16);
    settings_ += static_cast<char>(byte);
  }
  if (settings_.size() < compared_bytes) {
    ask("@settings", static_cast<std::uint32_t>(settings_.size()));
    return true;
  }
  core::settings::Block board;
  std::memcpy(static_cast<void*>(&board), settings_.data(), compared_bytes);
  for (const std::string& difference :
       settings_differences(board, settings_block(talk_.scenario().machine))) {
    talk_.warn("the board's settings differ: " + difference);
  }
  begin_figures(false);
  return true;
}

bool BenchEnquiry::on_status(Cycles time, core::wire::Fields fields) {
  const bool asked = is_asked("@report", fields.number());
  DeviceTelemetry telemetry{.state = static_cast<std::uint8_t>(fields.number()),
                            .queue_bytes = fields.number(),
                            .queue_peak_bytes = fields.number(),
                            .queue_moves = fields.number(),
                            .queue_peak_moves = fields.number(),
                            .underruns = fields.number()};
  for (std::int64_t& steps : telemetry.position_steps) {
    steps = static_cast<std::int32_t>(fields.number());
  }
  if (!fields.good()) return false;

  if (asked && !talk_.has_connected) {
    std::ranges::copy(telemetry.position_steps, talk_.origin_steps.begin());
  } else if (asked) {
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      if (const auto origin = talk_.origin_steps[motor]) {
        talk_.figures.position_steps[motor] = telemetry.position_steps[motor] - *origin;
      }
    }
  }
  has_status_ = has_status_ || asked;
  talk_.figures.telemetry = telemetry;
  talk_.listener->on_telemetry(time, telemetry);
  return asked;
}

bool BenchEnquiry::on_marks(core::wire::Fields fields) {
  const bool asked = is_asked("@report", fields.number());
  for (const std::string_view name : core::wire::port_names) {
    PortFigures& port = talk_.figures.out_queue[std::string(name)];
    port.high_water = std::max<std::uint64_t>(port.high_water, fields.number());
    port.dropped = std::max<std::uint64_t>(port.dropped, fields.number());
  }
  if (!asked || !has_status_) return false;
  cancel();
  if (with_profile_) ask("@profile", 0);
  return true;
}

bool BenchEnquiry::on_profile(core::wire::Fields fields) {
  if (!is_asked("@profile", fields.number())) return false;
  cancel();
  if (fields.rest().empty()) return true;

  // The total comes with its high word first.
  constexpr std::size_t total_at = 4;
  std::array<std::uint32_t, total_at + 2 + core::wire::profile_bins> words{};
  for (std::uint32_t& word : words) word = fields.number();
  std::swap(words[total_at], words[total_at + 1]);
  std::vector<std::uint8_t> buffer;
  for (const std::uint32_t word : words) {
    for (unsigned shift = 0; shift < 32; shift += 8) buffer.push_back(word >> shift & 0xFF);
  }
  if (fields.good()) talk_.listener->on_profile(buffer);
  ask("@profile", argument_ + 1);
  return true;
}

}  // namespace stepbench::harness
