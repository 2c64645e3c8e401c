#include "core/lpc1769/uart.hpp"

#include "core/lpc1769/gpio.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/system.hpp"

namespace stepbench::core::uart {
namespace {

constexpr std::uint32_t rbr_thr_dll = 0x4000'C000;
constexpr std::uint32_t ier_dlm = 0x4000'C004;
constexpr std::uint32_t iir_fcr = 0x4000'C008;
constexpr std::uint32_t lcr = 0x4000'C00C;
constexpr std::uint32_t lsr = 0x4000'C014;
constexpr std::uint32_t fdr = 0x4000'C028;
constexpr std::uint32_t ter = 0x4000'C030;
constexpr std::uint32_t nvic_ispr = 0xE000'E200;

constexpr std::uint32_t lcr_8n1 = 0x03;
constexpr std::uint32_t lcr_divisor_access = 0x80;
constexpr std::uint32_t fcr_enable_and_clear = 0x07;
constexpr std::uint32_t ier_received_and_empty = 0x03;
constexpr std::uint32_t ter_enable = 0x80;
constexpr std::uint32_t lsr_received = 0x01;
constexpr std::uint32_t lsr_overrun_or_framing = 0x0A;
constexpr std::uint32_t lsr_fifo_empty = 0x20;
constexpr unsigned irq = 5;

// The rate is clock_hz / (16 x latch x (1 + add / multiply)).
struct Divisor {
  std::uint32_t latch = 1;
  std::uint32_t add = 0;
  std::uint32_t multiply = 1;
};

Divisor nearest_divisor(std::uint32_t baud) {
  Divisor best;
  std::uint32_t best_error = ~0U;
  for (std::uint32_t multiply = 1; multiply <= 15; ++multiply) {
    for (std::uint32_t add = 0; add < multiply; ++add) {
      const std::uint32_t undivided = system::clock_hz / 16 * multiply / (multiply + add);
      const std::uint32_t latch = (undivided + baud / 2) / baud;
      if (latch < (add == 0 ? 1U : 3U) || latch > 0xFFFF) continue;
      const std::uint32_t rate = undivided / latch;
      const std::uint32_t error = rate > baud ? rate - baud : baud - rate;
      if (error >= best_error) continue;
      best = {latch, add, multiply};
      best_error = error;
    }
  }
  return best;
}

}  // namespace

void open(std::uint32_t baud) {
  for (const std::uint8_t bit : {2, 3}) gpio::select_function({0, bit, gpio::Pin::connected}, 1);
  const Divisor divisor = nearest_divisor(baud);
  seam::write(lcr, lcr_8n1 | lcr_divisor_access);
  seam::write(rbr_thr_dll, divisor.latch & 0xFF);
  seam::write(ier_dlm, divisor.latch >> 8);
  seam::write(fdr, divisor.multiply << 4 | divisor.add);
  seam::write(lcr, lcr_8n1);
  seam::write(iir_fcr, fcr_enable_and_clear);
  seam::write(ter, ter_enable);
  seam::write(ier_dlm, ier_received_and_empty);
}

void acknowledge_interrupt() { seam::read(iir_fcr); }

void raise_interrupt() { seam::write(nvic_ispr, 1U << irq); }

Status status() {
  const std::uint32_t bits = seam::read(lsr);
  return {(bits & lsr_received) != 0, (bits & lsr_overrun_or_framing) != 0,
          (bits & lsr_fifo_empty) != 0};
}

char read() { return static_cast<char>(seam::read(rbr_thr_dll)); }

void write(char byte) { seam::write(rbr_thr_dll, static_cast<std::uint8_t>(byte)); }

}  // namespace stepbench::core::uart
