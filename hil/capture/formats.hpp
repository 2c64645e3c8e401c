// The readers behind open_capture(), and what they share.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hil/capture/capture.hpp"

namespace stepbench::hil {

std::unique_ptr<Capture> open_sigrok(const std::string& file, std::optional<double> rate_hz);
std::unique_ptr<Capture> open_vcd(const std::string& file, std::optional<double> rate_hz);
std::unique_ptr<Capture> open_csv(const std::string& file, std::optional<double> rate_hz);

[[noreturn]] void refuse_for_no_sample_rate(const std::string& file);

// Drops repeats, keeps to the limits, and hands changes on in batches.
class ChangeBatcher {
 public:
  ChangeBatcher(std::string file, const ChangeSink& sink) : file_(std::move(file)), sink_(sink) {}

  void add(double time_s, std::uint32_t levels);
  // Returns the capture's length.
  harness::Cycles finish(double end_s);

 private:
  harness::Cycles to_cycles(double time_s) const;

  std::string file_;
  const ChangeSink& sink_;
  std::vector<LevelChange> batch_;
  std::uint64_t count_ = 0;
  std::uint32_t levels_ = 0;
};

}  // namespace stepbench::hil
