#include "sim/lpc1769/uart.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace stepbench::sim {

namespace {
constexpr std::array<std::uint32_t, 4> trigger_levels{1, 4, 8, 14};
// Half a bit over the ten of a byte, less what sampling takes.
constexpr double baud_tolerance = 0.04;
constexpr std::uint32_t overrun_error = 0x02;
constexpr std::uint32_t framing_error = 0x08;
enum UartInterrupt : std::uint32_t {
  no_interrupt = 1,
  transmitter_empty = 2,
  data_available = 4,
  line_error = 6,
  data_timed_out = 12,
};
}  // namespace

Uart::Uart(const sc_core::sc_module_name& name, Backplane& backplane, const PinConnect& pins)
    : Peripheral(name, backplane), pins_(pins), timeout_(backplane.agenda, [this](Cycles now) {
        state_.timed_out = true;
        update_line(now);
      }) {}

void Uart::connect(std::uint32_t baud, std::function<void(char, Cycles)> on_transmitted) {
  peer_baud_ = baud;
  on_transmitted_ = std::move(on_transmitted);
}

void Uart::reset(Cycles /*now*/) {
  state_ = {};
  received_.clear();
  to_send_.clear();
  schedule(never);
  timeout_.schedule(never);
  set_rate();
}

void Uart::set_clock(Clock clock, Cycles /*now*/) {
  clock_ = clock;
  set_rate();
}

void Uart::set_rate() {
  const std::uint32_t format = state_.line_control;
  const unsigned bits = 1 + (5 + (format & 3)) + (format >> 3 & 1) + (1 + (format >> 2 & 1));
  const double stretch = 1 + 1.0 * (state_.fraction & 15) / std::max(state_.fraction >> 4, 1U);
  baud_ = clock_.hz() / (16.0 * std::max(state_.divisor, 1U) * stretch);
  byte_time_ = clock_.running() ? harness::from_seconds(bits / baud_) : never;
  const bool eight_bits_no_parity = (format & 0x0B) == 3;
  rates_agree_ = eight_bits_no_parity && std::abs(baud_ - peer_baud_) <= baud_tolerance * baud_;
}

void Uart::receive(char byte, Cycles now) {
  if (pins_.function(0, 3) != 1 || !clock_.running()) return;
  if (!rates_agree_) [[unlikely]] {
    note_garbled_byte();
  } else if (received_.size() >= ((state_.fifo_control & 1) != 0 ? Fifo::depth : 1)) {
    state_.errors |= overrun_error;
  } else {
    received_.push(byte);
    restart_timeout(now);
  }
  update_line(now);
}

void Uart::note_garbled_byte() {
  state_.errors |= framing_error;
  backplane_.observer.warn_once(
      fmt::format("bytes were lost: the host sends 8N1 at {} baud, and UART0 is at {:.0f} baud "
                  "with LCR 0x{:02X}",
                  peer_baud_, baud_, state_.line_control));
}

inline void Uart::restart_timeout(Cycles now) {
  constexpr Cycles idle_bytes = 4;
  state_.timed_out = false;
  // From the trigger level on, the data interrupt would hide it.
  const bool matters = !received_.empty() && received_.size() < state_.trigger_level;
  timeout_.schedule(matters && byte_time_ != never ? now + idle_bytes * byte_time_ : never);
}

void Uart::start_transmission(Cycles now, bool from_idle) {
  if (to_send_.empty() || !state_.transmit_enabled || byte_time_ == never) return;
  state_.shifting = to_send_.pop();
  schedule(now + byte_time_);
  // After a lone byte the interrupt is held back, which gives the firmware time to fill the FIFO.
  if (to_send_.empty()) (from_idle ? state_.emptied_later : state_.emptied) = true;
}

void Uart::on_event(Cycles now) {
  if (rates_agree_ && pins_.function(0, 2) == 1) on_transmitted_(state_.shifting, now);
  if (std::exchange(state_.emptied_later, false)) state_.emptied = true;
  start_transmission(now, false);
  update_line(now);
}

inline std::uint32_t Uart::interrupt_id() const {
  const std::uint32_t enabled = state_.enabled_interrupts;
  if ((enabled & 4) != 0 && state_.errors != 0) return line_error;
  if ((enabled & 1) != 0 && received_.size() >= state_.trigger_level) return data_available;
  if ((enabled & 1) != 0 && state_.timed_out) return data_timed_out;
  if ((enabled & 2) != 0 && state_.emptied) return transmitter_empty;
  return no_interrupt;
}

inline void Uart::update_line(Cycles now) {
  backplane_.nvic.set_line(exception::uart0, interrupt_id() != no_interrupt, now);
}

inline std::uint32_t Uart::line_status() const {
  std::uint32_t status = state_.errors | (received_.empty() ? 0 : 1);
  if (to_send_.empty()) status |= transmitting() ? 0x20 : 0x60;
  return status;
}

inline std::uint32_t Uart::take_received(Cycles now) {
  if (received_.empty()) return 0;
  const auto byte = static_cast<std::uint8_t>(received_.pop());
  restart_timeout(now);
  return byte;
}

std::uint32_t Uart::read(std::uint32_t offset, Cycles now) {
  std::uint32_t value = 0;
  switch (offset) {
    case data: value = divisor_latched() ? state_.divisor & 0xFF : take_received(now); break;
    case ier: return divisor_latched() ? state_.divisor >> 8 : state_.enabled_interrupts;
    case iir_fcr:
      value = interrupt_id();
      if (value == transmitter_empty) state_.emptied = false;
      if ((state_.fifo_control & 1) != 0) value |= 0xC0;
      break;
    case lcr: return state_.line_control;
    case lsr:
      value = line_status();
      if (std::exchange(state_.errors, 0) == 0) return value;
      break;
    case scr: return state_.scratch;
    case fdr: return state_.fraction;
    case ter: return state_.transmit_enabled ? 0x80 : 0;
    default: return unmodelled(offset);
  }
  update_line(now);
  return value;
}

void Uart::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  value &= 0xFF;
  if (offset == data && !divisor_latched()) {
    state_.emptied = state_.emptied_later = false;
    if (to_send_.size() < Fifo::depth) to_send_.push(static_cast<char>(value));
  } else if (offset == ier && !divisor_latched()) {
    state_.enabled_interrupts = value & 7;
  } else {
    switch (offset) {
      case data: state_.divisor = (state_.divisor & 0xFF00) | value; break;
      case ier: state_.divisor = (state_.divisor & 0xFF) | value << 8; break;
      case iir_fcr:
        state_.fifo_control = value;
        state_.trigger_level = (value & 1) != 0 ? trigger_levels[value >> 6] : 1;
        if ((value & 2) != 0) received_.clear();
        if ((value & 4) != 0) to_send_.clear();
        restart_timeout(now);
        break;
      case lcr: state_.line_control = value; break;
      case scr: state_.scratch = value; break;
      case fdr: state_.fraction = value; break;
      case ter: state_.transmit_enabled = (value & 0x80) != 0; break;
      default: unmodelled(offset);
    }
    set_rate();
  }
  if (!transmitting()) start_transmission(now, true);
  update_line(now);
}

}  // namespace stepbench::sim
