// The names of the LPC1769's exceptions and interrupts.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace stepbench::harness {

// 15 is SysTick, and 16 + n is IRQ n.
inline std::string exception_name(unsigned exception) {
  static constexpr std::array<std::string_view, 51> names{
      "",           "Reset",      "NMI",      "HardFault", "MemManage",
      "BusFault",   "UsageFault", "",         "",          "",
      "",           "SVCall",     "DebugMon", "",          "PendSV",
      "SysTick",    "WDT",        "TIMER0",   "TIMER1",    "TIMER2",
      "TIMER3",     "UART0",      "UART1",    "UART2",     "UART3",
      "PWM1",       "I2C0",       "I2C1",     "I2C2",      "SPI",
      "SSP0",       "SSP1",       "PLL0",     "RTC",       "EINT0",
      "EINT1",      "EINT2",      "EINT3",    "ADC",       "BOD",
      "USB",        "CAN",        "DMA",      "I2S",       "ENET",
      "RIT",        "MCPWM",      "QEI",      "PLL1",      "USBActivity",
      "CANActivity"};
  if (exception < names.size() && !names[exception].empty()) return std::string(names[exception]);
  return "exception" + std::to_string(exception);
}

}  // namespace stepbench::harness
