#include "core/lpc1769/i2c.hpp"

#include "core/lpc1769/gpio.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/system.hpp"

namespace stepbench::core::i2c {
namespace {

constexpr std::uint32_t conset = 0x4005'C000;
constexpr std::uint32_t status = 0x4005'C004;
constexpr std::uint32_t dat = 0x4005'C008;
constexpr std::uint32_t sclh = 0x4005'C010;
constexpr std::uint32_t scll = 0x4005'C014;
constexpr std::uint32_t conclr = 0x4005'C018;

constexpr std::uint32_t con_interrupt = 1 << 3;
constexpr std::uint32_t con_stop = 1 << 4;
constexpr std::uint32_t con_start = 1 << 5;
constexpr std::uint32_t con_enable = 1 << 6;

constexpr std::uint32_t started = 0x08;
constexpr std::uint32_t restarted = 0x10;
constexpr std::uint32_t address_acknowledged = 0x18;
constexpr std::uint32_t data_acknowledged = 0x28;

}  // namespace

void open() {
  using settings::Pin;
  for (const std::uint8_t bit : {0, 1}) {
    gpio::select_function({0, bit, Pin::connected | Pin::open_drain, Pin::no_pull}, 3);
  }
  constexpr std::uint32_t half_bit_ticks = system::clock_hz / 200'000;
  seam::write(sclh, half_bit_ticks);
  seam::write(scll, half_bit_ticks);
  seam::write(conset, con_enable);
}

void begin(Transfer& transfer, std::uint8_t address, std::uint8_t first, std::uint8_t second) {
  transfer = {{static_cast<std::uint8_t>(address << 1), first, second}};
  seam::write(conset, con_start);
}

Progress advance(Transfer& transfer) {
  if ((seam::read(conset) & con_interrupt) == 0) return Progress::busy;
  const std::uint32_t state = seam::read(status);
  const bool answered = state == started || state == restarted || state == address_acknowledged ||
                        state == data_acknowledged;
  const bool more = answered && transfer.sent < transfer.bytes.size();
  if (more) {
    seam::write(dat, transfer.bytes[transfer.sent++]);
  } else {
    seam::write(conset, con_stop);
  }
  seam::write(conclr, con_start | con_interrupt);
  if (more) return Progress::busy;
  return answered ? Progress::done : Progress::unanswered;
}

}  // namespace stepbench::core::i2c
