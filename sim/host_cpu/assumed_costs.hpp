// What code that runs on the host is taken to cost on the chip, in cycles of 120 MHz.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace stepbench::sim::assumed {

struct InterruptCost {
  std::string_view name;
  std::uint32_t cycles;  // with entry and return
};

// The means that `stepbench profile` gives for our core on scenarios/profiling. A test fails when
// these, or the main loop's costs below, drift from it.
inline constexpr std::array<InterruptCost, 5> interrupt_costs{{
    {"TIMER0", 358},
    {"TIMER1", 93},
    {"TIMER2", 134},
    {"UART0", 190},
    {"SysTick", 263},
}};
inline constexpr std::uint32_t other_interrupt_cycles = 100;

inline constexpr std::uint32_t entry_cycles = 12;
inline constexpr std::uint32_t tail_chain_cycles = 6;
// A register access, with the few instructions around it.
inline constexpr std::uint32_t access_cycles = 6;
inline constexpr std::uint32_t mask_cycles = 1;

// The main loop: each pass, each line taken, each move planned and each block that it looks at.
inline constexpr std::uint32_t pass_cycles = 100;
inline constexpr std::uint32_t line_cycles = 18'000;
inline constexpr std::uint32_t move_cycles = 18'000;
inline constexpr std::uint32_t look_ahead_cycles = 200;

}  // namespace stepbench::sim::assumed
