// The LPC1769 without its CPU and memories: all that a CPU talks to.
//
// The CPU keeps a local time, in the run's cycles of 120 MHz, that never falls. Its loop is:
//
//   if (now >= chip.next_event()) chip.advance_to(now);
//   if (chip.reset_requested()) return now;
//   if (unsigned exception = chip.nvic().preempting(ceiling)) ... chip.enter_exception(...);
//
// and it sleeps with `now = max(now, chip.next_event())`, which is never `never`. Any access may
// change next_event(), the NVIC and reset_requested().
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "sim/lpc1769/gpio.hpp"
#include "sim/lpc1769/interrupt_ledger.hpp"
#include "sim/lpc1769/peripheral.hpp"
#include "sim/lpc1769/timer.hpp"

namespace stepbench::sim {

class Adc;
class I2c;
class Uart;

class Chip : public sc_core::sc_module {
 public:
  static constexpr std::uint32_t timer0_base = 0x4000'4000;
  static constexpr std::uint32_t uart0_base = 0x4000'C000;
  static constexpr std::uint32_t gpio_base = 0x2009'C000;

  explicit Chip(const sc_core::sc_module_name& name);
  ~Chip() override;

  // At power-on and after reset_requested(), once all events up to `now` have been run.
  void reset(Cycles now);

  // An aligned access of 1, 2 or 4 bytes, after the events up to `now`. An address where nothing is
  // mapped is reported once and reads as 0; a bus fault is the CPU's to raise.
  std::uint32_t read(std::uint32_t address, Cycles now, unsigned size = 4);
  void write(std::uint32_t address, std::uint32_t value, Cycles now, unsigned size = 4);

  Cycles next_event() const { return backplane_.agenda.next(); }
  void advance_to(Cycles now) { backplane_.agenda.advance_to(now); }
  // By SYSRESETREQ, the watchdog or the board.
  bool reset_requested() const { return backplane_.reset_requested; }
  // Whether the watchdog asked for it, which is the CPU's to report as a cpu_fault.
  bool watchdog_expired() const;

  Nvic& nvic() { return backplane_.nvic; }
  // These keep the NVIC and the interrupt statistics. Entry begins at `start`, and the handler's
  // first instruction at `handler_start`. `end` is when the return is done; for a tail-chain it is
  // when the handler ends, and the next entry starts then.
  void enter_exception(unsigned exception, Cycles start, Cycles handler_start) {
    ledger_.enter(exception, start, handler_start);
  }
  void leave_exception(Cycles end) { ledger_.leave(end); }
  // What the running handler has taken so far, without what pre-empted it.
  Cycles cycles_in_handler(Cycles now) const { return ledger_.own_cycles(now); }
  std::vector<harness::InterruptProfile> interrupt_profiles(Cycles now) const {
    return ledger_.profiles(now);
  }

  // CCLK: 4 MHz from reset. cpu_clock().time_of(n) is the length of n CPU clocks. This and
  // flash_clocks() change only with a write to system control, at 0x400FC000.
  Clock cpu_clock() const;
  // CPU clocks for each flash access, from FLASHCFG.
  unsigned flash_clocks() const;

  // While SystemC elaborates: puts a peripheral on the bus, over whatever is at those addresses.
  // It is reset with the chip. Left to a CPU to map: SSP, USB, MPU, FPB, and DHCSR to DCRDR.
  void map(Peripheral& peripheral, std::uint32_t base, std::uint32_t size);
  // Has set_clock() called for it. `pclksel_field` counts the two-bit fields of PCLKSEL0 and 1.
  void connect_clock(Peripheral& peripheral, unsigned pclksel_field, unsigned pconp_bit);
  // The electrical levels of a GPIO port, such as for a chip select.
  std::uint32_t pin_levels(unsigned port) const { return gpio_.levels(port); }

  // For the board's wires, and for a CPU that goes past the bus on the path of a pulse.
  Timer& timer0() { return timer0_; }
  Gpio& gpio() { return gpio_; }
  Uart& uart0();
  Adc& adc();
  I2c& i2c1();

  Backplane& backplane() { return backplane_; }
  // For violations and warnings.
  Observer& observer() { return backplane_.observer; }

 private:
  struct Parts;

  Backplane backplane_;
  InterruptLedger ledger_{backplane_.nvic, backplane_.observer};
  Timer timer0_{"TIMER0", backplane_, 0};
  Gpio gpio_{"GPIO", backplane_};
  std::unique_ptr<Parts> parts_;
};

}  // namespace stepbench::sim
