// System control: the oscillator, both PLLs, the clock dividers, power and the flash timing.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

class SystemControl final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    flashcfg = 0x000,
    pll0con = 0x080,
    pll0cfg = 0x084,
    pll0stat = 0x088,
    pll0feed = 0x08C,
    pll1con = 0x0A0,
    pll1cfg = 0x0A4,
    pll1stat = 0x0A8,
    pll1feed = 0x0AC,
    pcon = 0x0C0,
    pconp = 0x0C4,
    cclkcfg = 0x104,
    usbclkcfg = 0x108,
    clksrcsel = 0x10C,
    rsid = 0x180,
    scs = 0x1A0,
    pclksel0 = 0x1A8,
    pclksel1 = 0x1AC,
    usbintst = 0x1C0,
    clkoutcfg = 0x1C8,
  };
  enum class ResetCause : std::uint32_t { power_on = 1, external = 2, watchdog = 4 };

  // For connect(): the peripheral runs on CCLK itself, or cannot be switched off.
  static constexpr unsigned undivided = 32;
  static constexpr unsigned always_powered = 32;

  using Peripheral::Peripheral;

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;

  void connect(Peripheral& peripheral, unsigned pclksel_field, unsigned pconp_bit);
  void note_reset(ResetCause cause) { reset_causes_ |= static_cast<std::uint32_t>(cause); }
  Clock cpu_clock() const { return cpu_clock_; }
  unsigned flash_clocks() const { return (registers_.at(flashcfg) >> 12 & 15) + 1; }

 private:
  // What was last fed; the registers themselves hold what was written.
  struct Pll {
    std::uint32_t control = 0;
    std::uint32_t config = 0;
    Cycles locked_at = never;
    bool half_fed = false;
  };
  struct Consumer {
    Peripheral* peripheral;
    unsigned pclksel_field;
    unsigned pconp_bit;
    std::optional<Clock> clock;
  };

  void feed(Pll& pll, std::uint32_t control_offset, std::uint32_t value, Cycles now);
  Clock clock_of(const Consumer& consumer) const;
  void distribute_clocks(Cycles now);

  std::map<std::uint32_t, std::uint32_t> registers_{{flashcfg, 0x303A}};
  Pll pll0_;
  Pll pll1_;
  Clock cpu_clock_ = Clock::of_hz(4'000'000);
  std::uint32_t reset_causes_ = 0;
  std::vector<Consumer> consumers_;
};

}  // namespace stepbench::sim
