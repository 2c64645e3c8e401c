#include "sim/lpc1769/pin_connect.hpp"

namespace stepbench::sim {

void PinConnect::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  words_[offset / 4] = value;
  // What is left is open drain, which is taken to have its pull-up on the board, and the trace
  // port.
  const unsigned port = offset / 4 % pinmode / 2;
  if (port >= Gpio::port_count) return;

  Gpio::PinSetup setup{0, 0, 0};
  for (unsigned bit = 0; bit < 32; ++bit) {
    if (function(port, bit) == 0) setup.gpio |= 1U << bit;
    if (field(pinmode, port, bit) == 0) setup.pulled_up |= 1U << bit;
    if (field(pinmode, port, bit) == 3) setup.pulled_down |= 1U << bit;
  }
  gpio_.set_up(port, setup, now);
  if (on_change) on_change(now);
}

}  // namespace stepbench::sim
