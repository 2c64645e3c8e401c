#include "sim/lpc1769/system_control.hpp"

#include <array>

namespace stepbench::sim {

namespace {
constexpr std::uint32_t pll_enabled = 1;
constexpr std::uint32_t pll_connected = 3;
constexpr Cycles pll_lock_time = 100 * harness::cycles_per_us;
constexpr std::uint32_t oscillator_enabled = 1U << 5;
}  // namespace

void SystemControl::reset(Cycles now) {
  registers_ = {{flashcfg, 0x303A}, {pconp, 0x0428'87DE}};
  for (const Register zeroed : {pll0con, pll0cfg, pll1con, pll1cfg, pcon, cclkcfg, usbclkcfg,
                                clksrcsel, scs, pclksel0, pclksel1, usbintst, clkoutcfg}) {
    registers_[zeroed] = 0;
  }
  pll0_ = pll1_ = {};
  distribute_clocks(now);
}

void SystemControl::connect(Peripheral& peripheral, unsigned pclksel_field, unsigned pconp_bit) {
  consumers_.push_back({&peripheral, pclksel_field, pconp_bit, std::nullopt});
}

std::uint32_t SystemControl::read(std::uint32_t offset, Cycles now) {
  const auto status = [now](const Pll& pll) {
    return pll.control | (now >= pll.locked_at ? 4U : 0U);
  };
  switch (offset) {
    case pll0stat: return (pll0_.config & 0x00FF'7FFF) | status(pll0_) << 24;
    case pll1stat: return (pll1_.config & 0x7F) | status(pll1_) << 8;
    case rsid: return reset_causes_;
    case scs: return registers_[scs] | (registers_[scs] & oscillator_enabled) << 1;
    default: return registers_.contains(offset) ? registers_[offset] : unmodelled(offset);
  }
}

void SystemControl::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  if (offset == pll0feed) {
    feed(pll0_, pll0con, value, now);
  } else if (offset == pll1feed) {
    feed(pll1_, pll1con, value, now);
  } else if (offset == rsid) {
    reset_causes_ &= ~value;
  } else if (registers_.contains(offset)) {
    registers_[offset] = offset == scs ? value & 0x30 : value;
  } else {
    unmodelled(offset);
  }
  distribute_clocks(now);
}

void SystemControl::feed(Pll& pll, std::uint32_t control_offset, std::uint32_t value, Cycles now) {
  const bool complete = std::exchange(pll.half_fed, value == 0xAA) && value == 0x55;
  if (!complete) return;
  const std::uint32_t config = registers_[control_offset + 4];
  pll.control = registers_[control_offset] & pll_connected;
  if ((pll.control & pll_enabled) == 0) {
    pll.locked_at = never;
  } else if (pll.locked_at == never || config != pll.config) {
    pll.locked_at = now + pll_lock_time;
  }
  pll.config = config;
}

Clock SystemControl::clock_of(const Consumer& consumer) const {
  constexpr std::array<unsigned, 4> divisors{4, 1, 2, 8};
  const bool powered =
      consumer.pconp_bit == always_powered || (registers_.at(pconp) >> consumer.pconp_bit & 1) != 0;
  if (!powered) return {0, 1};
  const unsigned field = consumer.pclksel_field;
  if (field == undivided) return cpu_clock_;
  const std::uint32_t selection = registers_.at(field < 16 ? pclksel0 : pclksel1);
  return cpu_clock_.divided_by(divisors[selection >> field % 16 * 2 & 3]);
}

void SystemControl::distribute_clocks(Cycles now) {
  // The internal oscillator, the board's crystal and the real-time clock's.
  constexpr std::array<std::uint64_t, 4> sources_hz{4'000'000, 12'000'000, 32'768, 4'000'000};
  std::uint64_t hz = sources_hz[registers_[clksrcsel] & 3];
  std::uint64_t divisor = (registers_[cclkcfg] & 0xFF) + 1;
  if (pll0_.control == pll_connected) {
    hz *= 2 * ((pll0_.config & 0x7FFF) + 1);
    divisor *= (pll0_.config >> 16 & 0xFF) + 1;
  }
  cpu_clock_ = Clock::of_hz(hz).divided_by(divisor);
  if (cpu_clock_.ticks > cpu_clock_.cycles) {
    backplane_.observer.warn_once(
        "the CPU clock was set above 120 MHz; the model stays at 120 MHz");
    cpu_clock_ = {};
  }

  for (Consumer& consumer : consumers_) {
    const Clock clock = clock_of(consumer);
    if (consumer.clock == clock) continue;
    consumer.clock = clock;
    consumer.peripheral->set_clock(clock, now);
  }
}

}  // namespace stepbench::sim
