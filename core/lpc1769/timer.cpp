#include "core/lpc1769/timer.hpp"

#include "core/lpc1769/system.hpp"

namespace stepbench::core::timer {
namespace {

constexpr std::uint32_t tcr_run = 1;
constexpr std::uint32_t tcr_reset = 2;
constexpr std::uint32_t mcr_interrupt = 1;
constexpr std::uint32_t mcr_reset = 2;
constexpr std::uint32_t mcr_stop = 4;

void restart(Unit unit, std::uint32_t divider, std::uint32_t match, std::uint32_t on_match) {
  stop(unit);
  seam::write(address_of(unit, Register::pr), divider - 1);
  set_match(unit, match);
  seam::write(address_of(unit, Register::mcr), on_match);
  seam::write(address_of(unit, Register::tcr), tcr_run);
}

}  // namespace

void run_free(Unit unit) { restart(unit, 1, 0, 0); }

void run_periodic(Unit unit, std::uint32_t period_ticks) {
  restart(unit, 1, period_ticks - 1, mcr_interrupt | mcr_reset);
}

void run_once(Unit unit, std::uint32_t microseconds) {
  restart(unit, system::ticks_per_us, microseconds, mcr_interrupt | mcr_stop);
}

void stop(Unit unit) {
  seam::write(address_of(unit, Register::tcr), tcr_reset);
  acknowledge(unit);
}

}  // namespace stepbench::core::timer
