#include "core/lpc1769/gpio.hpp"

namespace stepbench::core::gpio {
namespace {

constexpr std::uint32_t pinsel = 0x4002'C000;
constexpr std::uint32_t pinmode = 0x4002'C040;
constexpr std::uint32_t pinmode_od = 0x4002'C068;

void write_bits(std::uint32_t address, unsigned shift, std::uint32_t mask, std::uint32_t value) {
  seam::write(address, (seam::read(address) & ~(mask << shift)) | value << shift);
}

// PINSEL and PINMODE have two bits a pin, so two words a port.
void write_field(std::uint32_t base, Pin pin, std::uint32_t value) {
  write_bits(base + 8 * pin.port + 4 * (pin.bit / 16), 2 * (pin.bit % 16), 3, value);
}

}  // namespace

void select_function(Pin pin, unsigned function) {
  if (!connected(pin)) return;
  write_field(pinmode, pin, pin.pull);
  write_bits(pinmode_od + 4 * pin.port, pin.bit, 1, (pin.flags & Pin::open_drain) != 0 ? 1 : 0);
  write_field(pinsel, pin, function);
}

void make_output(Pin pin, bool on) {
  if (!connected(pin)) return;
  write(pin, on);
  write_bits(port_address(pin), pin.bit, 1, 1);
  select_function(pin, 0);
}

void make_input(Pin pin) {
  if (!connected(pin)) return;
  write_bits(port_address(pin), pin.bit, 1, 0);
  select_function(pin, 0);
}

}  // namespace stepbench::core::gpio
