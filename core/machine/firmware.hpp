// The core as its CPU sees it. The start-up code calls these on the chip, the model on the host.
#pragma once

#include <cstdint>
#include <span>

#include "core/lpc1769/system.hpp"

namespace stepbench::core::queue {
class Conveyor;
}

namespace stepbench::core::firmware {

// From any state: builds the machine anew, from the settings block in flash. `queue_memory` is
// what the action queue may use.
void start(std::span<std::uint8_t> queue_memory);

// One pass of the event loop. With nothing to do it sleeps until there is something.
void run_once();

// For code beside the event loop that queues records of its own, between two passes.
queue::Conveyor& conveyor();

void on_systick();
void on_timer0();
void on_timer1();
void on_timer2();
void on_timer3();
void on_uart0();

using Handler = void (*)();

// The handler of an exception (15 is SysTick, 16 + n is IRQ n), or null.
constexpr Handler handler(unsigned exception) {
  switch (static_cast<system::Exception>(exception)) {
    case system::Exception::systick: return on_systick;
    case system::Exception::timer0: return on_timer0;
    case system::Exception::timer1: return on_timer1;
    case system::Exception::timer2: return on_timer2;
    case system::Exception::timer3: return on_timer3;
    case system::Exception::uart0: return on_uart0;
  }
  return nullptr;
}

}  // namespace stepbench::core::firmware
