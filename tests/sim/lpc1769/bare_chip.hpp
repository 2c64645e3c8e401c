// A chip with no CPU, at 120 MHz. The test makes the accesses, and moves the time.
#pragma once

#include <gmock/gmock.h>

#include "sim/lpc1769/chip.hpp"
#include "sim/lpc1769/kernel.hpp"
#include "tests/sim/recorder.hpp"
#include "tests/sim/registers.hpp"

namespace stepbench::test {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class BareChip : public testing::Test {
 protected:
  BareChip() {
    kernel.elaborate();
    chip.observer().listen(&recorder_);
    chip.reset(0);
    reg::start_clocks([this](auto address, auto value) { write(address, value); });
  }

  std::uint32_t read(std::uint32_t address) { return chip.read(address, now); }
  void write(std::uint32_t address, std::uint32_t value) { chip.write(address, value, now); }
  void wait(Cycles cycles) { chip.advance_to(now += cycles); }

  // Goes on to when the exception is pending, and returns that time; `never` if nothing is to come.
  Cycles await(unsigned exception) {
    while (!chip.nvic().is_pending(exception)) {
      if (chip.next_event() == harness::never) return harness::never;
      chip.advance_to(now = chip.next_event());
    }
    return now;
  }
  void dismiss(unsigned exception) { chip.nvic().clear_pending(exception); }

  const Recorder& told() {
    chip.observer().flush();
    return recorder_;
  }

  sim::Kernel kernel;
  sim::Chip chip{"chip"};
  Cycles now = 0;

 private:
  Recorder recorder_;
};

}  // namespace stepbench::test
