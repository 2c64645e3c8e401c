#include "sim/lpc1769/adc.hpp"

#include <algorithm>

namespace stepbench::sim {

namespace {

struct AdcPin {
  unsigned port;
  unsigned bit;
  unsigned function;
};

constexpr std::array<AdcPin, 8> adc_pins{
    {{0, 23, 1}, {0, 24, 1}, {0, 25, 1}, {0, 26, 1}, {1, 30, 3}, {1, 31, 3}, {0, 3, 2}, {0, 2, 2}}};

constexpr std::uint32_t adc_burst = 1U << 16;
constexpr std::uint32_t adc_powered = 1U << 21;
constexpr std::uint64_t clocks_per_conversion = 65;

}  // namespace

void Adc::reset(Cycles /*now*/) {
  state_ = {};
  schedule(never);
}

void Adc::set_clock(Clock clock, Cycles now) {
  catch_up(now);
  clock_ = clock;
  if (state_.next_done_at != never || (state_.control & adc_burst) != 0) start(now);
  update_line(now);
}

void Adc::start(Cycles now) {
  const std::uint32_t control = state_.control;
  state_.scan_length = state_.scan_index = 0;
  for (unsigned channel = 0; channel < channel_count; ++channel) {
    if ((control >> channel & 1) != 0) state_.scan[state_.scan_length++] = channel;
  }
  const bool started = (control & adc_burst) != 0 || (control >> 24 & 7) == 1;
  const bool able = (control & adc_powered) != 0 && clock_.running() && state_.scan_length > 0;
  state_.conversion_time = clock_.time_of(clocks_per_conversion * ((control >> 8 & 0xFF) + 1));
  state_.next_done_at = started && able ? now + state_.conversion_time : never;
}

void Adc::catch_up(Cycles now) {
  if (state_.next_done_at > now) return;
  // Of many scans only the last counts; the one before it makes the overrun.
  const Cycles scan_time = state_.conversion_time * state_.scan_length;
  const Cycles scans = (now - state_.next_done_at) / scan_time;
  if (scans > 1 && (state_.control & adc_burst) != 0) {
    state_.next_done_at += (scans - 1) * scan_time;
    for (unsigned i = 0; i < state_.scan_length; ++i) state_.done |= 1U << state_.scan[i];
  }
  while (state_.next_done_at <= now) finish_conversion(now);
}

void Adc::finish_conversion(Cycles now) {
  const unsigned channel = state_.scan[state_.scan_index];
  const AdcPin& pin = adc_pins[channel];
  const bool connected = input_ && pins_.function(pin.port, pin.bit) == pin.function;
  const double share = connected ? input_(pin.port, pin.bit, now) : 1;
  state_.results[channel] = static_cast<std::uint32_t>(std::clamp(share * 4096, 0.0, 4095.0)) << 4;
  state_.overrun |= state_.done & 1U << channel;
  state_.done |= 1U << channel;
  state_.any_done = true;
  state_.last_channel = channel;
  if (++state_.scan_index == state_.scan_length) state_.scan_index = 0;
  const bool burst = (state_.control & adc_burst) != 0;
  state_.next_done_at = burst ? state_.next_done_at + state_.conversion_time : never;
}

bool Adc::interrupting() const {
  const bool global = (state_.enabled_interrupts & 0x100) != 0 && state_.any_done;
  return global || (state_.enabled_interrupts & state_.done) != 0;
}

void Adc::update_line(Cycles now) {
  backplane_.nvic.set_line(exception::adc, interrupting(), now);
  schedule(state_.enabled_interrupts != 0 && !interrupting() ? state_.next_done_at : never);
}

void Adc::on_event(Cycles now) {
  catch_up(now);
  update_line(now);
}

std::uint32_t Adc::read(std::uint32_t offset, Cycles now) {
  catch_up(now);
  std::uint32_t value = 0;
  if (offset >= addr0 && offset <= addr7) {
    const unsigned channel = (offset - addr0) / 4;
    value = state_.results[channel] | (state_.overrun >> channel & 1) << 30 |
            (state_.done >> channel & 1) << 31;
    state_.done &= ~(1U << channel);
    state_.overrun &= ~(1U << channel);
  } else if (offset == adgdr) {
    value = state_.results[state_.last_channel] | state_.last_channel << 24 |
            (std::exchange(state_.any_done, false) ? 1U << 31 : 0);
  } else if (offset == adstat) {
    value = state_.done | state_.overrun << 8 | (interrupting() ? 1U << 16 : 0);
  } else if (offset == adcr) {
    value = state_.control;
  } else if (offset == adinten) {
    value = state_.enabled_interrupts;
  } else {
    unmodelled(offset);
  }
  update_line(now);
  return value;
}

void Adc::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  catch_up(now);
  if (offset == adcr) {
    state_.control = value;
    state_.any_done = false;
    start(now);
  } else if (offset == adinten) {
    state_.enabled_interrupts = value & 0x1FF;
  } else {
    unmodelled(offset);
  }
  update_line(now);
}

}  // namespace stepbench::sim
