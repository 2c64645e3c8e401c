#include "core/motion/ramp.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "core/lpc1769/system.hpp"

namespace stepbench::core::motion {
namespace {

// A positive float is mantissa x 2^(exponent - 23).
struct Parts {
  std::uint32_t mantissa;
  int exponent;
};

Parts parts_of(float value) {
  const auto bits = std::bit_cast<std::uint32_t>(value);
  return {(bits & 0x7F'FFFF) | 0x80'0000, static_cast<int>(bits >> 23) - 127};
}

// Even, so that a square root's scale is a whole power of two.
int scale_for(float nominal_squared) { return (29 - parts_of(nominal_squared).exponent) & ~1; }

std::uint32_t shifted(std::uint32_t value, int left) {
  if (left >= 0) return value << left;
  return left > -32 ? value >> -left : 0;
}

std::uint32_t to_fixed(float value, int scale) {
  const Parts parts = parts_of(value);
  return shifted(parts.mantissa, parts.exponent - 23 + scale);
}

// Square roots of the words whose top byte is 64 to 255, to 8 bits.
constexpr auto root_guesses = [] {
  std::array<std::uint16_t, 192> guesses{};
  std::uint32_t root = 1U << 15;
  for (std::uint32_t i = 0; i < guesses.size(); ++i) {
    while (root * root < ((i + 64) << 24) + (1U << 23)) ++root;
    guesses[i] = static_cast<std::uint16_t>(root);
  }
  return guesses;
}();

// Times 2^15, and good to 16 bits: one step of Newton's method doubles those of the guess.
std::uint32_t root_of(std::uint32_t square) {
  if (square == 0) return 0;
  const int shift = std::countl_zero(square) & ~1;
  const std::uint32_t normal = square << shift;
  const std::uint32_t guess = root_guesses[(normal >> 24) - 64];
  return (guess + normal / guess) << 14 >> shift / 2;
}

}  // namespace

Profile make_profile(float speed, float acceleration, float step_length) {
  // Longer ramps than this would leave the gain fewer than six bits.
  constexpr float longest_ramp_steps = 1 << 22;
  const float gain = 2 * acceleration * step_length;
  const float nominal = std::min(speed * speed, gain * longest_ramp_steps);
  const int lost_bits = 23 - scale_for(nominal) - parts_of(gain).exponent;
  const std::uint32_t kept = ~0U << std::clamp(lost_bits, 0, 23);
  return {.nominal_squared = nominal,
          .step_gain = std::bit_cast<float>(std::bit_cast<std::uint32_t>(gain) & kept),
          .step_length_hz = step_length * system::clock_hz};
}

void Ramp::start(const Profile& profile) {
  const int scale = scale_for(profile.nominal_squared);
  nominal_ = to_fixed(profile.nominal_squared, scale);
  nominal_root_ = root_of(nominal_);
  exit_ = to_fixed(profile.exit_squared, scale);
  gain_excess_ = std::max(0, parts_of(profile.step_gain).exponent + scale - 30);
  gain_ = to_fixed(profile.step_gain, scale - static_cast<int>(gain_excess_));

  const Parts length = parts_of(profile.step_length_hz);
  length_mantissa_ = length.mantissa << 8;
  length_exponent_ = length.exponent - 31 + static_cast<int>(interval_fraction_bits) + scale / 2;

  const int rescale = scale - scale_;
  scale_ = scale;
  const std::uint32_t rooted = square_;
  if (square_ != 0) {
    const bool overflows = rescale >= std::countl_zero(square_);
    square_ = overflows ? nominal_ : std::min(shifted(square_, rescale), nominal_);
  }
  cruising_ = square_ == nominal_;
  if (cruising_) {
    root_ = nominal_root_;
    cruise_ = interval_at(2 * root_);
  } else if (square_ != rooted) {
    root_ = root_of(square_);
  }
  root_sum_ = 2 * root_;
}

void Ramp::raise_exit(float exit_squared) { exit_ = to_fixed(exit_squared, scale_); }

void Ramp::stop() {
  square_ = root_ = root_sum_ = 0;
  cruising_ = false;
}

Duty Ramp::speed_share() const {
  return cruising_ ? full_duty : std::min(root_sum_ / (nominal_root_ >> 15), full_duty);
}

Interval Ramp::change_to(std::uint32_t square) {
  const std::uint32_t root = root_of(square);
  const std::uint32_t higher = std::max(square, square_);
  const std::uint32_t lower = std::min(square, square_);
  Interval interval = 0;
  if (higher - lower < gain_ && higher / 8 < gain_) [[unlikely]] {
    interval = over_peak(square, root);
  } else {
    root_sum_ = root_ + root;
    interval = interval_at(root_sum_);
  }
  cruising_ = lower == nominal_;
  cruise_ = interval;
  square_ = square;
  root_ = root;
  return interval;
}

// Near rest, a step within which the acceleration changes is far from one at a constant rate. It
// takes length / peak x (1 + ((peak - before)^2 + (peak - after)^2) / gain).
Interval Ramp::over_peak(std::uint32_t square, std::uint32_t root) {
  const std::uint32_t peak =
      gain_excess_ > 0 ? nominal_ : std::min(nominal_, (square_ + square + gain_) / 2);
  const std::uint32_t peak_root = std::max({root_of(peak), root, root_});
  const std::uint64_t rise = peak_root - root_;
  const std::uint64_t fall = peak_root - root;
  const auto lost = std::min(static_cast<std::uint32_t>((rise * rise + fall * fall) >> 30), gain_);
  const int shift = std::countl_zero(gain_);
  constexpr std::uint32_t one = 1U << 15;
  const std::uint32_t extra =
      shifted((lost << shift) / (gain_ << shift >> 15), -static_cast<int>(gain_excess_));
  root_sum_ = 2 * peak_root / (one + extra) * one;
  return interval_at(2 * peak_root) * (one + extra) >> 15;
}

// Length over mean speed, by one 32-bit division. It is cut off at two and a half hours.
Interval Ramp::interval_at(std::uint32_t root_sum) const {
  const int shift = std::countl_zero(root_sum);
  const std::uint32_t quotient = length_mantissa_ / (root_sum << shift >> 16);
  const int exponent = std::min(length_exponent_ + shift, 30);
  return exponent >= 0 ? Interval{quotient} * (1U << exponent) : shifted(quotient, exponent);
}

}  // namespace stepbench::core::motion
