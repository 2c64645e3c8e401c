// The firmware times its own interrupt handlers with the DWT cycle counter, once a host has asked.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace stepbench::core::interrupt_meter {

inline constexpr std::size_t max_sources = 6;
inline constexpr std::size_t bin_count = 14;

// Two bins an octave: from 0, 48, 64, 96, 128, 192 ... 3072 cycles. The last has no upper end.
constexpr std::uint32_t bin_start(std::size_t bin) {
  return bin == 0 ? 0 : (bin % 2 == 0 ? 32U : 48U) << (bin / 2);
}

// One handler's runs since start(). Cycles are with the exception's entry and return, and without
// what pre-empted it or the meter's own work, so they are what the handler costs with the meter
// off.
struct Figures {
  std::uint32_t exception = 0;  // 15 is SysTick, 16 + n is IRQ n
  std::uint32_t count = 0;
  std::uint32_t min_cycles = 0;
  std::uint32_t max_cycles = 0;
  std::uint64_t total_cycles = 0;
  std::array<std::uint32_t, bin_count> bins{};
};

// These three are for the event loop. Call stop() at reset; the figures outlast it.
void start();
void stop();
// Copies the figures of the n-th handler to have run. False if there are not that many.
bool read(std::size_t source, Figures& figures);

namespace detail {
extern bool is_on;
void measure(unsigned exception, void (*handler)());
}  // namespace detail

// What goes in the vector table in place of `Handler`. While off it costs a load and a branch.
template <unsigned Exception, void (*Handler)()>
void metered() {
  if (detail::is_on) return detail::measure(Exception, Handler);
  Handler();
}

}  // namespace stepbench::core::interrupt_meter
