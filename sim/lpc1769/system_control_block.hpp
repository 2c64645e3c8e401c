// The registers of the NVIC and of the Cortex-M3's system control block, from 0xE000E000.
#pragma once

#include <cstdint>

#include "sim/lpc1769/peripheral.hpp"
#include "sim/lpc1769/trace_units.hpp"

namespace stepbench::sim {

class SystemControlBlock final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    ictr = 0x004,
    iser = 0x100,
    icer = 0x180,
    ispr = 0x200,
    icpr = 0x280,
    iabr = 0x300,
    ipr = 0x400,
    cpuid = 0xD00,
    icsr = 0xD04,
    vtor = 0xD08,
    aircr = 0xD0C,
    scr = 0xD10,
    ccr = 0xD14,
    shpr = 0xD18,
    shcsr = 0xD24,
    cfsr = 0xD28,
    hfsr = 0xD2C,
    dfsr = 0xD30,
    mmfar = 0xD34,
    bfar = 0xD38,
    demcr = 0xDFC,
    stir = 0xF00,
  };

  SystemControlBlock(const sc_core::sc_module_name& name, Backplane& backplane, Dwt& dwt)
      : Peripheral(name, backplane), nvic_(backplane.nvic), dwt_(dwt) {}

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override {
    write_lanes(offset, value, ~0U, now);
  }
  void write_lanes(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
                   Cycles now) override;
  void reset(Cycles /*now*/) override {}

 private:
  std::uint32_t read_irq_bits(std::uint32_t offset) const;
  void write_irq_bits(std::uint32_t offset, std::uint32_t value, Cycles now);
  std::uint32_t interrupt_state() const;
  void write_interrupt_state(std::uint32_t value, Cycles now);
  std::uint32_t* plain_register(std::uint32_t offset);

  Nvic& nvic_;
  Dwt& dwt_;
};

}  // namespace stepbench::sim
