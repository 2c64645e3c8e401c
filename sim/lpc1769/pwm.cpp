#include "sim/lpc1769/pwm.hpp"

#include <optional>

namespace stepbench::sim {

namespace {

struct PwmPin {
  std::uint8_t port;
  std::uint8_t bit;
  unsigned function;
  unsigned channel;
};

constexpr std::array<PwmPin, 14> pwm_pins{{
    {1, 18, 2, 1},
    {1, 20, 2, 2},
    {1, 21, 2, 3},
    {1, 23, 2, 4},
    {1, 24, 2, 5},
    {1, 26, 2, 6},
    {2, 0, 1, 1},
    {2, 1, 1, 2},
    {2, 2, 1, 3},
    {2, 3, 1, 4},
    {2, 4, 1, 5},
    {2, 5, 1, 6},
    {3, 25, 3, 2},
    {3, 26, 3, 3},
}};

constexpr std::uint32_t pwm_mode = 8;
constexpr std::uint32_t reset_on_mr0 = 2;

std::optional<unsigned> pwm_match_at(std::uint32_t offset) {
  if (offset >= Pwm::mr0 && offset <= Pwm::mr3) return (offset - Pwm::mr0) / 4;
  if (offset >= Pwm::mr4 && offset <= Pwm::mr6) return (offset - Pwm::mr4) / 4 + 4;
  return std::nullopt;
}

}  // namespace

void Pwm::reset(Cycles now) {
  state_ = {};
  update_pins(now);
}

void Pwm::set_clock(Clock clock, Cycles now) {
  clock_ = clock;
  update_pins(now);
}

bool Pwm::running() const {
  return state_.control == (pwm_mode | 1) && clock_.running() && state_.latched[0] != 0 &&
         (state_.match_control & reset_on_mr0) != 0;
}

Pwm::Wave Pwm::wave_of(unsigned channel) const {
  if (!running() || (state_.outputs >> (8 + channel) & 1) == 0) return {};
  const std::uint32_t counts = state_.latched[0];
  return {std::min(1.0, 1.0 * state_.latched[channel] / counts),
          clock_.time_of(counts * (state_.prescale + std::uint64_t{1}))};
}

void Pwm::update_pins(Cycles now) {
  for (std::size_t i = 0; i < pin_count; ++i) {
    const PwmPin& pin = pwm_pins[i];
    const bool routed = pins_.function(pin.port, pin.bit) == pin.function;
    const Wave wave = routed ? wave_of(pin.channel) : Wave{};
    if (wave == std::exchange(told_[i], wave)) continue;
    const double resting = gpio_.levels(pin.port) >> pin.bit & 1;
    backplane_.observer.pwm(
        {now, pin.port, pin.bit, wave.period != 0 ? wave.high_share : resting, wave.period});
  }
}

std::uint32_t Pwm::read(std::uint32_t offset, Cycles now) {
  if (const auto match = pwm_match_at(offset)) return state_.written[*match];
  switch (offset) {
    case tcr: return state_.control;
    case tc:
      if (!running()) return 0;
      return clock_.tick_at(now - state_.started_at) / (state_.prescale + std::uint64_t{1}) %
             state_.latched[0];
    case pr: return state_.prescale;
    case mcr: return state_.match_control;
    case pcr: return state_.outputs;
    case ir:
    case ler:
    case ctcr: return 0;
    default: return unmodelled(offset);
  }
}

void Pwm::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  if (const auto match = pwm_match_at(offset)) {
    state_.written[*match] = value;
    if ((state_.control & pwm_mode) == 0) state_.latched[*match] = value;
    return;
  }
  switch (offset) {
    case tcr:
      state_.control = value & (pwm_mode | 3);
      state_.started_at = now;
      break;
    case pr: state_.prescale = value; break;
    case mcr:
      state_.match_control = value;
      if (value != reset_on_mr0 && value != 0) {
        backplane_.observer.warn_once("of PWM1's match actions, only the reset on MR0 is modelled");
      }
      break;
    case pcr:
      state_.outputs = value;
      if ((value & 0x7C) != 0) backplane_.observer.warn_once("double-edge PWM is not modelled");
      break;
    case ler:
      for (unsigned match = 0; match < state_.latched.size(); ++match) {
        if ((value >> match & 1) != 0) state_.latched[match] = state_.written[match];
      }
      break;
    case ir:
    case ctcr: break;
    default: unmodelled(offset);
  }
  update_pins(now);
}

}  // namespace stepbench::sim
