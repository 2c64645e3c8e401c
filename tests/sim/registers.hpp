// Addresses from the LPC1769's manual, written out apart from the model's and the core's.
#pragma once

#include <cstdint>

namespace stepbench::test::reg {

using Address = std::uint32_t;

inline constexpr Address wdmod = 0x4000'0000, wdtc = wdmod + 4, wdfeed = wdmod + 8;

inline constexpr Address timer0 = 0x4000'4000, timer1 = 0x4000'8000, timer2 = 0x4009'0000,
                         timer3 = 0x4009'4000, pwm1 = 0x4001'8000;
inline constexpr Address ir = 0, tcr = 4, tc = 8, pr = 0xC, pc = 0x10, mcr = 0x14, mr0 = 0x18;
inline constexpr Address pcr = 0x4C, ler = 0x50;

inline constexpr Address rbr = 0x4000'C000, thr = rbr, dll = rbr, ier = rbr + 4, iir = rbr + 8,
                         fcr = iir, lcr = rbr + 0xC, lsr = rbr + 0x14, fdr = rbr + 0x28;

inline constexpr Address pinsel = 0x4002'C000, pinmode = pinsel + 0x40;
inline constexpr Address adcr = 0x4003'4000, adgdr = adcr + 4, adinten = adcr + 0xC,
                         addr0 = adcr + 0x10;
inline constexpr Address conset = 0x4005'C000, i2stat = conset + 4, i2dat = conset + 8,
                         sclh = conset + 0x10, scll = conset + 0x14, conclr = conset + 0x18;

inline constexpr Address flashcfg = 0x400F'C000, pll0con = flashcfg + 0x80, pll0cfg = pll0con + 4,
                         pll0stat = pll0con + 8, pll0feed = pll0con + 0xC, pconp = flashcfg + 0xC4,
                         cclkcfg = flashcfg + 0x104, clksrcsel = flashcfg + 0x10C,
                         rsid = flashcfg + 0x180, pclksel0 = flashcfg + 0x1A8,
                         pclksel1 = pclksel0 + 4;

constexpr Address fio(unsigned port) { return 0x2009'C000 + 0x20 * port; }
inline constexpr Address dir = 0, mask = 0x10, pin = 0x14, set = 0x18, clr = 0x1C;

inline constexpr Address itm = 0xE000'0000, dwt_ctrl = 0xE000'1000, cyccnt = dwt_ctrl + 4;
inline constexpr Address syst_csr = 0xE000'E010, syst_rvr = syst_csr + 4, syst_cvr = syst_csr + 8;
inline constexpr Address iser = 0xE000'E100, icer = 0xE000'E180, ispr = 0xE000'E200,
                         icpr = 0xE000'E280, ipr = 0xE000'E400, aircr = 0xE000'ED0C,
                         demcr = 0xE000'EDFC;

// 120 MHz from the crystal, for the CPU and for all peripherals.
template <class Write>
void start_clocks(const Write& write) {
  write(pclksel0, 0x5555'5555);
  write(pclksel1, 0x5555'5555);
  write(clksrcsel, 1);
  write(cclkcfg, 2);
  write(pll0cfg, 14);
  write(pll0con, 3);
  write(pll0feed, 0xAA);
  write(pll0feed, 0x55);
}

// 8N1 at 115,132 baud from 120 MHz, with the FIFOs on.
template <class Write>
void start_uart(const Write& write) {
  write(pinsel, 0x50);
  write(lcr, 0x83);
  write(dll, 48);
  write(fdr, 0xE5);
  write(lcr, 0x03);
  write(fcr, 1);
}

}  // namespace stepbench::test::reg
