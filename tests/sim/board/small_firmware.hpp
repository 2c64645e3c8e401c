// A board that runs a few lines of firmware, written in the test.
#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <map>
#include <memory>

#include "core/lpc1769/seam.hpp"
#include "harness/config/machine.hpp"
#include "sim/host_cpu/host_firmware.hpp"
#include "tests/sim/recorder.hpp"
#include "tests/sim/registers.hpp"

namespace stepbench::test {

namespace seam = core::seam;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class SmallFirmware : public testing::Test {
 protected:
  SmallFirmware() { running = this; }

  // `setup` runs after each reset, once the clocks are at 120 MHz.
  void power_on() {
    const sim::HostFirmware firmware{
        [](std::span<std::uint8_t>) {
          ++running->starts;
          reg::start_clocks(seam::write);
          running->setup();
        },
        [] { running->loop(); }, [](unsigned exception) { return running->handlers[exception]; }};
    board = std::make_unique<sim::Board>(wiring, sim::host_cpu(firmware, wiring, costs));
    board->listen(told);
  }

  void run_for(Cycles time) {
    if (!board) power_on();
    const Cycles end = board->now() + time;
    while (board->now() < end) board->run_until(end, received);
  }

  harness::InterruptProfile profile_of(std::string_view name) const {
    for (const harness::InterruptProfile& interrupt : board->profile().interrupts) {
      if (interrupt.name == name) return interrupt;
    }
    return {};
  }

  static void drive(unsigned port, unsigned bit, bool level) {
    seam::write(reg::fio(port) + (level ? reg::set : reg::clr), 1U << bit);
    seam::write(reg::fio(port) + reg::dir, seam::read(reg::fio(port) + reg::dir) | 1U << bit);
  }

  static inline SmallFirmware* running = nullptr;
  core::settings::Block wiring = harness::settings_block(harness::load_machine("printer"));
  std::function<void()> setup = [] {};
  std::function<void()> loop = seam::wait_for_interrupt;
  std::map<unsigned, core::firmware::Handler> handlers;
  std::map<std::string, std::uint32_t> costs;
  int starts = 0;
  Recorder told;
  std::vector<harness::TimedByte> received;
  std::unique_ptr<sim::Board> board;
};

}  // namespace stepbench::test
