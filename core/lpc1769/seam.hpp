// The core's one seam. On the chip these are single instructions; on the host they reach the model.
#pragma once

#include <cstdint>

namespace stepbench::core::seam {

// A word of a peripheral, or of flash.
std::uint32_t read(std::uint32_t address);
void write(std::uint32_t address, std::uint32_t value);

// Sets PRIMASK, and returns what it was.
bool mask_interrupts(bool masked);

// Sleeps until an interrupt is pending. It wakes with interrupts masked too; the handler then runs
// when they are unmasked.
void wait_for_interrupt();

// A hint from a polling loop: what it waits for is at least this many CPU cycles away. The chip
// ignores it. The model lets that time pass at once, and so need not run the loop.
void polling_for(std::uint32_t cycles);

// Masks interrupts for as long as it lives.
class CriticalSection {
 public:
  CriticalSection() : was_masked_(mask_interrupts(true)) {}
  ~CriticalSection() { mask_interrupts(was_masked_); }
  CriticalSection(const CriticalSection&) = delete;
  CriticalSection& operator=(const CriticalSection&) = delete;

 private:
  bool was_masked_;
};

}  // namespace stepbench::core::seam
