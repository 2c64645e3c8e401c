// The seam on the chip.
#include "core/lpc1769/seam.hpp"

namespace stepbench::core::seam {

std::uint32_t read(std::uint32_t address) {
  return *reinterpret_cast<volatile std::uint32_t*>(address);
}

void write(std::uint32_t address, std::uint32_t value) {
  *reinterpret_cast<volatile std::uint32_t*>(address) = value;
}

bool mask_interrupts(bool masked) {
  std::uint32_t before = 0;
  asm volatile("mrs %0, primask" : "=r"(before));
  if (__builtin_constant_p(masked) != 0 && masked) {
    asm volatile("cpsid i" ::: "memory");
  } else {
    asm volatile("msr primask, %0" ::"r"(std::uint32_t{masked}) : "memory");
  }
  return before != 0;
}

void wait_for_interrupt() { asm volatile("wfi" ::: "memory"); }

void polling_for(std::uint32_t /*cycles*/) {}

}  // namespace stepbench::core::seam
