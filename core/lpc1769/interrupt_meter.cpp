#include "core/lpc1769/interrupt_meter.hpp"

#include <algorithm>
#include <bit>

#include "core/lpc1769/seam.hpp"

namespace stepbench::core::interrupt_meter {
namespace {

constexpr std::uint32_t demcr = 0xE000'EDFC;
constexpr std::uint32_t demcr_trcena = 1U << 24;
constexpr std::uint32_t dwt_ctrl = 0xE000'1000;
constexpr std::uint32_t dwt_ctrl_cyccntena = 1U << 0;
constexpr std::uint32_t dwt_cyccnt = 0xE000'1004;

// What the counter cannot see: the exception's entry and return (12 each), less the part of the
// meter's own code that lies between its two readings.
constexpr std::uint32_t unseen_cycles = 12;
// What a metered interrupt takes from the one that it pre-empts, beyond its own figure.
constexpr std::uint32_t meter_cycles = 170;

std::array<Figures, max_sources> sources;
// Of all handlers so far. Its growth during a handler is what pre-empted that one.
std::uint32_t cycles_in_handlers = 0;

std::size_t bin_of(std::uint32_t cycles) {
  if (cycles < bin_start(1)) return 0;
  const unsigned width = std::bit_width(cycles);
  return std::min<std::size_t>(2 * (width - 6) + (cycles >> (width - 2) & 1), bin_count - 1);
}

// A handler does not pre-empt itself, so only the claim of a free place needs a mask.
Figures* figures_of(unsigned exception) {
  for (Figures& source : sources) {
    if (source.exception == 0) {
      const seam::CriticalSection masked;
      if (source.exception == 0) source.exception = exception;
    }
    if (source.exception == exception) return &source;
  }
  return nullptr;
}

void record(Figures& figures, std::uint32_t cycles) {
  if (figures.count++ == 0 || cycles < figures.min_cycles) figures.min_cycles = cycles;
  figures.max_cycles = std::max(figures.max_cycles, cycles);
  figures.total_cycles += cycles;
  ++figures.bins[bin_of(cycles)];
}

}  // namespace

bool detail::is_on = false;

void detail::measure(unsigned exception, void (*handler)()) {
  std::uint32_t cycles = 0;
  {
    const seam::CriticalSection masked;
    cycles = cycles_in_handlers - seam::read(dwt_cyccnt);
  }
  handler();
  {
    const seam::CriticalSection masked;
    cycles += seam::read(dwt_cyccnt) - cycles_in_handlers + unseen_cycles;
    // `meter_cycles` is a typical figure, so a short handler that was pre-empted can come out
    // short.
    cycles = std::max<std::int32_t>(static_cast<std::int32_t>(cycles), unseen_cycles);
    cycles_in_handlers += cycles + meter_cycles;
  }
  if (Figures* figures = figures_of(exception)) record(*figures, cycles);
}

void start() {
  stop();
  seam::write(demcr, seam::read(demcr) | demcr_trcena);
  seam::write(dwt_ctrl, seam::read(dwt_ctrl) | dwt_ctrl_cyccntena);
  sources.fill({});
  const seam::CriticalSection masked;
  detail::is_on = true;
}

void stop() {
  const seam::CriticalSection masked;
  detail::is_on = false;
}

bool read(std::size_t source, Figures& figures) {
  if (source >= max_sources) return false;
  const seam::CriticalSection masked;
  figures = sources[source];
  return figures.count > 0;
}

}  // namespace stepbench::core::interrupt_meter
