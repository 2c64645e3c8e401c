// A Cortex-M3 with the LPC1769's memories, which counts its clocks. It knows no interrupt
// controller: whoever runs it says which exception to take, and when.
#pragma once

#include "sim/cortex_m3/code_cache.hpp"

namespace stepbench::sim::m3 {

// It is about a megabyte, so keep it off the stack.
class Processor {
 public:
  explicit Processor(Peripherals& peripherals) : state_(peripherals), code_(state_.memory) {}

  // The memories keep their contents, and the clock its count.
  void reset(std::uint32_t vector_table);

  // Runs at least one instruction, and stops after the first that ends at or past `deadline`.
  Stop run(Clocks deadline);
  // For a peripheral, during run().
  void bring_deadline_forward(Clocks deadline) {
    state_.deadline = std::min(state_.deadline, deadline);
  }

  // These three give Stop::deadline if all went well.
  // Pushes a frame, and goes to the handler.
  Stop enter_exception(unsigned exception, std::uint32_t vector_table);
  // After Stop::exception_return, one of these: to the next handler over the same frame, or back.
  Stop tail_chain(unsigned exception, std::uint32_t vector_table);
  Stop return_from_exception();

  void jump_to(std::uint32_t address);
  void flash_changed();

  Clocks now() const { return now_; }
  void wait_until(Clocks time) { now_ = std::max(now_, time); }

  State& state() { return state_; }
  const State& state() const { return state_; }
  std::map<std::uint32_t, Clocks> clocks_spent() const { return code_.clocks_spent(); }

 private:
  Stop go_to_handler(unsigned exception, std::uint32_t vector_table);
  Stop failed(Stop reason, std::uint32_t value);

  State state_;
  CodeCache code_;
  Clocks now_ = 0;
  Block* block_ = nullptr;  // the one that ran last
};

}  // namespace stepbench::sim::m3
