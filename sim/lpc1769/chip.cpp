#include "sim/lpc1769/chip.hpp"

#include "sim/lpc1769/adc.hpp"
#include "sim/lpc1769/bus.hpp"
#include "sim/lpc1769/i2c.hpp"
#include "sim/lpc1769/pin_connect.hpp"
#include "sim/lpc1769/pwm.hpp"
#include "sim/lpc1769/sys_tick.hpp"
#include "sim/lpc1769/system_control.hpp"
#include "sim/lpc1769/system_control_block.hpp"
#include "sim/lpc1769/trace_units.hpp"
#include "sim/lpc1769/uart.hpp"
#include "sim/lpc1769/watchdog.hpp"

namespace stepbench::sim {

struct Chip::Parts {
  Backplane& backplane;
  Gpio& gpio;
  Bus bus{"bus", backplane.observer};
  SystemControl system_control{"SYSCON", backplane};
  PinConnect pins{"PINCON", backplane, gpio};
  Timer timer1{"TIMER1", backplane, 1};
  Timer timer2{"TIMER2", backplane, 2};
  Timer timer3{"TIMER3", backplane, 3};
  Uart uart0{"UART0", backplane, pins};
  Pwm pwm1{"PWM1", backplane, pins, gpio};
  Adc adc{"ADC", backplane, pins};
  I2c i2c1{"I2C1", backplane, 1};
  Watchdog watchdog{"WDT", backplane};
  Dwt dwt{"DWT", backplane};
  Itm itm{"ITM", backplane};
  SystemControlBlock system_control_block{"SCB", backplane, dwt};
  SysTick sys_tick{"SysTick", backplane};
  bool powered = false;
};

Chip::Chip(const sc_core::sc_module_name& name)
    : sc_module(name), parts_(new Parts{backplane_, gpio_}) {
  constexpr std::uint32_t apb_size = 0x4000;
  constexpr Bus::Path direct = Bus::Path::direct;
  constexpr Bus::Path transaction = Bus::Path::transaction;
  Parts& parts = *parts_;
  Bus& bus = parts.bus;
  SystemControl& clocks = parts.system_control;
  // On the APB, a peripheral's field of PCLKSEL has the number of its bit in PCONP.
  const auto add = [&](Peripheral& peripheral, std::uint32_t base, unsigned number,
                       Bus::Path path) {
    bus.map(peripheral, base, apb_size, path);
    clocks.connect(peripheral, number, number);
  };

  // This is also the order of a reset: the pins let go first, and the clocks slow down last.
  bus.map(gpio_, gpio_base, Gpio::size, direct);
  bus.map(parts.pins, 0x4002'C000, PinConnect::size, transaction);
  add(timer0_, timer0_base, 1, direct);
  add(parts.timer1, 0x4000'8000, 2, direct);
  add(parts.timer2, 0x4009'0000, 22, direct);
  add(parts.timer3, 0x4009'4000, 23, direct);
  add(parts.uart0, uart0_base, 3, direct);
  add(parts.pwm1, 0x4001'8000, 6, transaction);
  add(parts.adc, 0x4003'4000, 12, transaction);
  add(parts.i2c1, 0x4005'C000, 19, transaction);
  bus.map(parts.watchdog, 0x4000'0000, apb_size, transaction);
  bus.map(parts.itm, 0xE000'0000, 0x1000, direct);
  bus.map(parts.dwt, 0xE000'1000, Dwt::size, direct);
  bus.map(parts.system_control_block, 0xE000'E000, 0x1000, transaction);
  bus.map(parts.sys_tick, 0xE000'E010, 0x10, transaction);
  bus.map(clocks, 0x400F'C000, apb_size, transaction);

  clocks.connect(parts.watchdog, 0, SystemControl::always_powered);
  clocks.connect(parts.dwt, SystemControl::undivided, SystemControl::always_powered);
  clocks.connect(parts.sys_tick, SystemControl::undivided, SystemControl::always_powered);
  parts.pins.on_change = [&parts](Cycles now) { parts.pwm1.update_pins(now); };
}

Chip::~Chip() = default;

void Chip::reset(Cycles now) {
  using Cause = SystemControl::ResetCause;
  const bool was_powered = std::exchange(parts_->powered, true);
  const Cause cause = watchdog_expired() ? Cause::watchdog : Cause::external;
  parts_->system_control.note_reset(was_powered ? cause : Cause::power_on);
  backplane_.reset_requested = false;
  backplane_.nvic.reset();
  parts_->bus.reset_all(now);
}

std::uint32_t Chip::read(std::uint32_t address, Cycles now, unsigned size) {
  advance_to(now);
  return parts_->bus.read(address, now, size);
}

void Chip::write(std::uint32_t address, std::uint32_t value, Cycles now, unsigned size) {
  advance_to(now);
  parts_->bus.write(address, value, now, size);
}

bool Chip::watchdog_expired() const { return parts_->watchdog.expired(); }
Clock Chip::cpu_clock() const { return parts_->system_control.cpu_clock(); }
unsigned Chip::flash_clocks() const { return parts_->system_control.flash_clocks(); }

void Chip::map(Peripheral& peripheral, std::uint32_t base, std::uint32_t size) {
  parts_->bus.map(peripheral, base, size, Bus::Path::transaction);
}

void Chip::connect_clock(Peripheral& peripheral, unsigned pclksel_field, unsigned pconp_bit) {
  parts_->system_control.connect(peripheral, pclksel_field, pconp_bit);
}

Uart& Chip::uart0() { return parts_->uart0; }
Adc& Chip::adc() { return parts_->adc; }
I2c& Chip::i2c1() { return parts_->i2c1; }

}  // namespace stepbench::sim
