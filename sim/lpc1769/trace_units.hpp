// The two debug units that firmware uses by itself: the cycle counter and the trace port.
#pragma once

#include <cstdint>
#include <map>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

// The watchpoints read back, and do nothing.
class Dwt final : public Peripheral {
 public:
  static constexpr std::uint32_t size = 0x60;
  enum Register : std::uint32_t { ctrl = 0x0, cyccnt = 0x4 };

  using Peripheral::Peripheral;

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles now) override;

  // It sits in the system control block, and its TRCENA powers this unit.
  std::uint32_t demcr() const { return demcr_; }
  void set_demcr(std::uint32_t value, Cycles now);

 private:
  void catch_up(Cycles now);

  Clock clock_;
  std::uint64_t tick_ = 0;  // at which CYCCNT was right
  std::uint32_t demcr_ = 0;
  std::array<std::uint32_t, size / 4> words_{};
};

// It starts as a debugger would leave it, with all ports open. Each word is a probe.
class Itm final : public Peripheral {
 public:
  static constexpr std::uint32_t stimulus_size = 32 * 4;
  enum Register : std::uint32_t { ter = 0xE00, tpr = 0xE40, tcr = 0xE80, lar = 0xFB0 };

  using Peripheral::Peripheral;

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;

 private:
  std::map<std::uint32_t, std::uint32_t> registers_;
};

}  // namespace stepbench::sim
