#include "core/machine/firmware.hpp"

#include <array>
#include <cstddef>
#include <new>

#include "core/lpc1769/interrupt_meter.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/system.hpp"
#include "core/machine/machine.hpp"

namespace stepbench::core::firmware {
namespace {

using machine::Machine;
using system::Exception;

alignas(Machine) std::array<std::byte, sizeof(Machine)> storage;

Machine& the_machine() { return *std::launder(reinterpret_cast<Machine*>(storage.data())); }

template <void (Machine::*Member)()>
void call() {
  (the_machine().*Member)();
}

template <Exception Source, void (Machine::*Member)()>
void serve() {
  if constexpr (STEPBENCH_WITH_PROFILING != 0) {
    interrupt_meter::metered<static_cast<unsigned>(Source), call<Member>>();
  } else {
    call<Member>();
  }
}

// Nothing pre-empts a step. The UART comes next, for its FIFO and for Ctrl-X.
void set_priorities() {
  unsigned priority = 0;
  for (const Exception exception : {Exception::timer0, Exception::uart0, Exception::systick,
                                    Exception::timer1, Exception::timer2, Exception::timer3}) {
    system::set_priority(exception, priority++);
  }
}

}  // namespace

void start(std::span<std::uint8_t> queue_memory) {
  seam::mask_interrupts(true);
  if constexpr (STEPBENCH_WITH_PROFILING != 0) interrupt_meter::stop();
  system::start_clocks();
  set_priorities();
  system::power(system::Peripheral::timer3);
  system::enable(Exception::timer3);
  new (storage.data()) Machine(queue_memory);
  seam::mask_interrupts(false);
}

void run_once() { the_machine().run_once(); }

queue::Conveyor& conveyor() { return the_machine().conveyor(); }

void on_timer0() { serve<Exception::timer0, &Machine::on_step_timer>(); }
void on_timer1() { serve<Exception::timer1, &Machine::on_tone_timer>(); }
void on_timer2() { serve<Exception::timer2, &Machine::on_switch_timer>(); }
void on_timer3() { serve<Exception::timer3, &Machine::on_delay_timer>(); }
void on_uart0() { serve<Exception::uart0, &Machine::on_uart>(); }
void on_systick() { serve<Exception::systick, &Machine::on_fast_clock>(); }

}  // namespace stepbench::core::firmware
