// The chip's clocks, power and interrupt controller.
#pragma once

#include <cstdint>

namespace stepbench::core::system {

// Of the CPU and of every peripheral.
inline constexpr std::uint32_t clock_hz = 120'000'000;
inline constexpr std::uint32_t ticks_per_us = clock_hz / 1'000'000;

// Bits of PCONP.
enum class Peripheral : unsigned { adc = 12, timer2 = 22, timer3 = 23 };

enum class Exception : unsigned {
  systick = 15,
  timer0 = 17,
  timer1 = 18,
  timer2 = 19,
  timer3 = 20,
  uart0 = 21,
};

// Runs the chip from its 12 MHz crystal at clock_hz.
void start_clocks();
void power(Peripheral peripheral);

// 0 pre-empts all others; 31 is the lowest.
void set_priority(Exception exception, unsigned priority);
void enable(Exception exception);

void start_systick(std::uint32_t rate_hz);

// The chip resets a few cycles later.
void request_reset();

}  // namespace stepbench::core::system
