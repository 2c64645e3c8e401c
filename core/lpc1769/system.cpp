#include "core/lpc1769/system.hpp"

#include "core/lpc1769/seam.hpp"

namespace stepbench::core::system {
namespace {

constexpr std::uint32_t flashcfg = 0x400F'C000;
constexpr std::uint32_t pll0con = 0x400F'C080;
constexpr std::uint32_t pll0cfg = 0x400F'C084;
constexpr std::uint32_t pll0stat = 0x400F'C088;
constexpr std::uint32_t pll0feed = 0x400F'C08C;
constexpr std::uint32_t pconp = 0x400F'C0C4;
constexpr std::uint32_t cclkcfg = 0x400F'C104;
constexpr std::uint32_t clksrcsel = 0x400F'C10C;
constexpr std::uint32_t scs = 0x400F'C1A0;
constexpr std::uint32_t pclksel0 = 0x400F'C1A8;
constexpr std::uint32_t pclksel1 = 0x400F'C1AC;

constexpr std::uint32_t syst_csr = 0xE000'E010;
constexpr std::uint32_t syst_rvr = 0xE000'E014;
constexpr std::uint32_t syst_cvr = 0xE000'E018;
constexpr std::uint32_t nvic_iser = 0xE000'E100;
constexpr std::uint32_t nvic_ipr = 0xE000'E400;
constexpr std::uint32_t aircr = 0xE000'ED0C;
constexpr std::uint32_t shpr = 0xE000'ED18;  // from exception 4

constexpr unsigned first_irq = 16;

void write_pll(std::uint32_t address, std::uint32_t value) {
  seam::write(address, value);
  seam::write(pll0feed, 0xAA);
  seam::write(pll0feed, 0x55);
}

void await_bit(std::uint32_t address, unsigned bit) {
  while ((seam::read(address) >> bit & 1) == 0) seam::polling_for(100);
}

}  // namespace

void start_clocks() {
  constexpr std::uint32_t five_clocks_an_access = 4 << 12;
  seam::write(flashcfg, (seam::read(flashcfg) & 0x0FFF) | five_clocks_an_access);

  // A bootloader may have left the PLL connected, and PCLKSEL only takes a write while it is not.
  write_pll(pll0con, seam::read(pll0con) & 1);
  write_pll(pll0con, 0);
  seam::write(pclksel0, 0x0151'5155);  // undivided, but for CAN
  seam::write(pclksel1, 0x5455'5455);

  seam::write(scs, seam::read(scs) | 1 << 5);
  await_bit(scs, 6);
  seam::write(clksrcsel, 1);
  write_pll(pll0cfg, 15 - 1);  // 2 x 15 x 12 MHz
  write_pll(pll0con, 1);
  seam::write(cclkcfg, 3 - 1);
  await_bit(pll0stat, 26);
  write_pll(pll0con, 3);
  await_bit(pll0stat, 25);
}

void power(Peripheral peripheral) {
  seam::write(pconp, seam::read(pconp) | 1U << static_cast<unsigned>(peripheral));
}

void set_priority(Exception exception, unsigned priority) {
  const auto number = static_cast<unsigned>(exception);
  const std::uint32_t byte =
      number >= first_irq ? nvic_ipr + number - first_irq : shpr + number - 4;
  const std::uint32_t word = byte & ~3U;
  const unsigned shift = 8 * (byte & 3);
  seam::write(word, (seam::read(word) & ~(0xFFU << shift)) | priority << (shift + 3));
}

void enable(Exception exception) {
  seam::write(nvic_iser, 1U << (static_cast<unsigned>(exception) - first_irq));
}

void start_systick(std::uint32_t rate_hz) {
  constexpr std::uint32_t count_cpu_clocks_and_interrupt = 7;
  seam::write(syst_rvr, clock_hz / rate_hz - 1);
  seam::write(syst_cvr, 0);
  seam::write(syst_csr, count_cpu_clocks_and_interrupt);
}

void request_reset() { seam::write(aircr, 0x05FA'0004); }

}  // namespace stepbench::core::system
