#include "sim/lpc1769/i2c.hpp"

namespace stepbench::sim {

void I2c::reset(Cycles /*now*/) {
  state_ = {};
  schedule(never);
}

// The bus moves only while SI is clear. What it does is decided one bit later, because firmware
// clears SI and sets STA or STO in either order.
void I2c::go_on(Cycles now) {
  const std::uint32_t control = state_.control;
  backplane_.nvic.set_line(exception_, (control & si) != 0, now);
  const bool has_work = state_.status != idle || (control & (sta | sto)) != 0;
  if ((control & (enable | si)) == enable && has_work && scheduled() == never && clock_.running()) {
    schedule(now + bit_time());
  }
}

I2c::Status I2c::transfer_byte() {
  const bool is_address = state_.status == started || state_.status == restarted;
  if (is_address && (state_.data & 1) != 0) {
    backplane_.observer.warn_once("reading over I2C is not modelled; no device answers");
    return read_refused;
  }
  const bool acknowledged = devices_ && devices_(state_.data, is_address);
  if (is_address) return acknowledged ? address_acknowledged : address_refused;
  return acknowledged ? data_acknowledged : data_refused;
}

void I2c::on_event(Cycles now) {
  if (std::exchange(state_.shifting, false)) {
    state_.status = transfer_byte();
    state_.control |= si;
  } else if ((state_.control & sto) != 0) {
    state_.control &= ~sto;
    state_.status = idle;
  } else if ((state_.control & sta) != 0 && state_.status != started) {
    state_.status = state_.status == idle ? started : restarted;
    state_.control |= si;
  } else if (state_.status != idle && clock_.running()) {
    state_.shifting = true;
    schedule(now + 8 * bit_time());
  }
  go_on(now);
}

std::uint32_t I2c::read(std::uint32_t offset, Cycles /*now*/) {
  switch (offset) {
    case conset: return state_.control;
    case stat: return (state_.control & si) != 0 ? state_.status : idle;
    case dat: return state_.data;
    case sclh: return state_.high_ticks;
    case scll: return state_.low_ticks;
    default: return unmodelled(offset);
  }
}

void I2c::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  switch (offset) {
    case conset: state_.control |= value & (aa | si | sto | sta | enable); break;
    case conclr: state_.control &= ~(value & (aa | si | sta | enable)); break;
    case dat: state_.data = value & 0xFF; break;
    case sclh: state_.high_ticks = value & 0xFFFF; break;
    case scll: state_.low_ticks = value & 0xFFFF; break;
    default: unmodelled(offset);
  }
  if ((state_.control & enable) == 0) {
    state_.status = idle;
    state_.shifting = false;
    schedule(never);
  }
  go_on(now);
}

}  // namespace stepbench::sim
