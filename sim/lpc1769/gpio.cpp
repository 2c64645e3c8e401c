#include "sim/lpc1769/gpio.hpp"

namespace stepbench::sim {

void Gpio::reset(Cycles now) {
  const bool power_on = !std::exchange(powered_, true);
  for (unsigned index = 0; index < port_count; ++index) {
    Port& port = ports_[index];
    port.out = port.mask = port.dir = 0;
    port.setup = {};
    settle(index, now, power_on);
  }
}

void Gpio::settle(unsigned index, Cycles now, bool announce) {
  if (!powered_) return;
  Port& port = ports_[index];
  const std::uint32_t driven = port.dir & port.setup.gpio;
  // With no pull at all, a pin keeps its charge.
  const std::uint32_t pulled = (port.levels | port.setup.pulled_up) & ~port.setup.pulled_down;
  const std::uint32_t resting = (port.outside & port.wired) | (pulled & ~port.wired);
  const std::uint32_t levels = (port.out & driven) | (resting & ~driven);
  if (levels == port.levels && driven == port.driven && !announce) return;
  port.levels = levels;
  port.driven = driven;
  backplane_.observer.edge({now, levels, static_cast<std::uint8_t>(index), driven});
}

void Gpio::pull_from_outside(unsigned port, unsigned bit, bool level, Cycles now) {
  const std::uint32_t one = std::uint32_t{1} << bit;
  ports_[port].wired |= one;
  ports_[port].outside = level ? ports_[port].outside | one : ports_[port].outside & ~one;
  settle(port, now);
}

void Gpio::set_up(unsigned port, const PinSetup& setup, Cycles now) {
  ports_[port].setup = setup;
  settle(port, now);
}

std::uint32_t Gpio::read(std::uint32_t offset, Cycles /*now*/) {
  const Port& port = ports_[offset / port_size];
  switch (offset % port_size) {
    case dir: return port.dir;
    case mask: return port.mask;
    case pin: return port.levels & ~port.mask;
    case set: return port.out;
    case clr: return 0;
    default: return unmodelled(offset);
  }
}

void Gpio::write_other(std::uint32_t offset, std::uint32_t value, Cycles now) {
  write_lanes(offset, value, ~0U, now);
}

void Gpio::write_lanes(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes, Cycles now) {
  Port& port = ports_[offset / port_size];
  const std::uint32_t open = lanes & ~port.mask;
  switch (offset % port_size) {
    case dir: port.dir = (port.dir & ~lanes) | value; break;
    case mask: port.mask = (port.mask & ~lanes) | value; break;
    case pin: port.out = (port.out & ~open) | (value & open); break;
    case set: port.out |= value & open; break;
    case clr: port.out &= ~(value & open); break;
    default: unmodelled(offset);
  }
  settle(offset / port_size, now);
}

}  // namespace stepbench::sim
