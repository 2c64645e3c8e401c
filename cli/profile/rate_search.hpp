// The search for the highest rate that passes, apart from how a rate is tried.
#pragma once

#include <cstdint>
#include <optional>

namespace stepbench::cli {

// Doubles or halves until a rate has passed and one has failed, then closes in to within 1%. It
// takes it that whatever passes at one rate passes at all lower ones.
class RateSearch {
 public:
  static constexpr std::uint32_t lowest_hz = 1'000;
  static constexpr std::uint32_t highest_hz = 2'048'000;

  // Empty when the search is over.
  std::optional<std::uint32_t> next_hz() const {
    constexpr std::uint32_t first_hz = 64'000;
    if (failed_hz_ == 0) {
      if (passed_hz_ >= highest_hz) return std::nullopt;
      return passed_hz_ == 0 ? first_hz : passed_hz_ * 2;
    }
    if (passed_hz_ == 0)
      return failed_hz_ > lowest_hz ? std::optional(failed_hz_ / 2) : std::nullopt;
    if ((failed_hz_ - passed_hz_) * 100 <= passed_hz_) return std::nullopt;
    return (passed_hz_ + failed_hz_) / 2;
  }

  void note(std::uint32_t hz, bool passed) { (passed ? passed_hz_ : failed_hz_) = hz; }

  // 0 where there was none.
  std::uint32_t passed_hz() const { return passed_hz_; }

 private:
  std::uint32_t passed_hz_ = 0;
  std::uint32_t failed_hz_ = 0;
};

}  // namespace stepbench::cli
