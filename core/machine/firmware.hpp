// The core as its CPU sees it. The start-up code calls these on the chip, the model on the host.
#pragma once

#include <cstdint>
#include <span>

namespace stepbench::core::firmware {

// From any state: builds the machine anew, from the settings block in flash. `queue_memory` is
// what the action queue may use.
void start(std::span<std::uint8_t> queue_memory);

// One pass of the event loop. With nothing to do it sleeps until there is something.
void run_once();

using Handler = void (*)();

// The handler of an exception (15 is SysTick, 16 + n is IRQ n), or null.
Handler handler(unsigned exception);

}  // namespace stepbench::core::firmware
