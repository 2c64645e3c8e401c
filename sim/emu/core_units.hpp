// The parts of the Cortex-M3 that only real ARM code meets: memory protection and debugging.
#pragma once

#include <array>
#include <functional>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

// It protects nothing. A region that forbids all access is offered as the guard of the stack.
class Mpu final : public Peripheral {
 public:
  static constexpr std::uint32_t base = 0xE000'ED90;
  static constexpr std::uint32_t size = 0x2C;
  // Is given the end of such a region, and says whether it took it.
  using GuardTaker = std::function<bool(std::uint32_t)>;

  Mpu(const sc_core::sc_module_name& name, Backplane& backplane, GuardTaker take_guard)
      : Peripheral(name, backplane), take_guard_(std::move(take_guard)) {}

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;

 private:
  enum Register : std::uint32_t { type = 0x0, ctrl = 0x4, rnr = 0x8, rbar = 0xC };
  struct Region {
    std::uint32_t address;
    std::uint32_t attributes;
  };

  void look_for_guards();

  GuardTaker take_guard_;
  std::uint32_t ctrl_ = 0;
  std::uint32_t selected_ = 0;
  std::array<Region, 8> regions_{};
};

// Registers that read back what was written and do nothing, as with no debugger attached. The bits
// `first_reads_as` replace those of `first_mask` in the first.
class InertUnit final : public Peripheral {
 public:
  static constexpr std::uint32_t largest_size = 0x28;

  InertUnit(const sc_core::sc_module_name& name, Backplane& backplane, std::uint32_t first_mask,
            std::uint32_t first_reads_as)
      : Peripheral(name, backplane), first_mask_(first_mask), first_reads_as_(first_reads_as) {}

  std::uint32_t read(std::uint32_t offset, Cycles /*now*/) override {
    return offset == 0 ? (words_[0] & ~first_mask_) | first_reads_as_ : words_.at(offset / 4);
  }
  void write(std::uint32_t offset, std::uint32_t value, Cycles /*now*/) override {
    words_.at(offset / 4) = value;
  }
  void reset(Cycles /*now*/) override { words_ = {}; }

 private:
  std::uint32_t first_mask_;
  std::uint32_t first_reads_as_;
  std::array<std::uint32_t, largest_size / 4> words_{};
};

}  // namespace stepbench::sim
