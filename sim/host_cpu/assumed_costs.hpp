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

// The means that `stepbench profile` gives for our core.
inline constexpr std::array<InterruptCost, 5> interrupt_costs{{
    {"TIMER0", 130},
    {"TIMER1", 60},
    {"TIMER2", 120},
    {"UART0", 250},
    {"SysTick", 100},
}};
inline constexpr std::uint32_t other_interrupt_cycles = 100;

inline constexpr std::uint32_t entry_cycles = 12;
inline constexpr std::uint32_t tail_chain_cycles = 6;
// A register access, with the few instructions around it.
inline constexpr std::uint32_t access_cycles = 6;
inline constexpr std::uint32_t mask_cycles = 1;

// The main loop: each pass, each line taken, each move planned and each block that it looks at.
inline constexpr std::uint32_t pass_cycles = 100;
inline constexpr std::uint32_t line_cycles = 6'000;
inline constexpr std::uint32_t move_cycles = 12'000;
inline constexpr std::uint32_t look_ahead_cycles = 300;

}  // namespace stepbench::sim::assumed
