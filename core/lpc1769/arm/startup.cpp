// The vector table, and what runs between a reset and the event loop.
#include <algorithm>
#include <array>
#include <cstdint>

#include "core/link/settings_block.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/system.hpp"
#include "core/machine/firmware.hpp"

// From the linker script.
extern "C" {
extern std::uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
extern std::uint8_t ahb_start[];
[[noreturn]] void on_reset();
}

namespace stepbench::core::startup {
namespace {

constexpr std::uint32_t vtor = 0xE000'ED08;
constexpr unsigned exception_count = 16 + 35;

// A reset floats all pins, which switches the drivers and heaters off.
[[noreturn]] void on_fault() {
  system::request_reset();
  for (;;) seam::wait_for_interrupt();
}

struct Vectors {
  std::uint32_t* stack;
  std::array<firmware::Handler, exception_count - 1> handlers;
};

constexpr Vectors make_vectors() {
  Vectors table{stack_top, {on_reset}};
  for (unsigned exception = 2; exception < exception_count; ++exception) {
    const firmware::Handler handler = firmware::handler(exception);
    table.handlers[exception - 1] = handler != nullptr ? handler : on_fault;
  }
  return table;
}

[[gnu::used, gnu::section(".vectors")]] constexpr Vectors vectors = make_vectors();

[[noreturn]] void run() {
  seam::mask_interrupts(true);
  std::copy_n(data_image, data_end - data_start, data_start);
  std::fill(bss_start, bss_end, 0);
  seam::write(vtor, reinterpret_cast<std::uintptr_t>(&vectors));
  firmware::start({ahb_start, settings::max_queue_bytes});
  for (;;) firmware::run_once();
}

}  // namespace
}  // namespace stepbench::core::startup

[[gnu::used]] void on_reset() { stepbench::core::startup::run(); }
