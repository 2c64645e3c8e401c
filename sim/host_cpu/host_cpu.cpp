#include "sim/host_cpu/host_cpu.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "harness/base/error.hpp"
#include "sim/host_cpu/seam.hpp"
#include "sim/host_cpu/spin_guard.hpp"
#include "sim/lpc1769/trace_units.hpp"

namespace stepbench::sim {

namespace {

constexpr std::uint32_t flash_size = 512 * 1024;
constexpr std::uint32_t sleep_on_exit = 2;  // in SCR

unsigned exception_named(const std::string& name) {
  for (unsigned exception = 0; exception < exception::count; ++exception) {
    if (exception::name(exception) == name) return exception;
  }
  throw harness::InputError(
      "sim.interrupt_cycles", 0,
      fmt::format("the LPC1769 has no interrupt '{}'; use a name such as TIMER0, UART0 or SysTick",
                  name));
}

}  // namespace

HostCpu::HostCpu(Chip& chip, const HostFirmware& firmware, const core::settings::Block& settings,
                 const std::map<std::string, std::uint32_t>& interrupt_cycles)
    : chip_(chip),
      uart0_(chip.uart0()),
      firmware_(firmware),
      settings_(settings),
      queue_memory_(core::settings::max_queue_bytes) {
  if (current_ != nullptr) throw harness::RunError("only one sim target can be alive at a time");
  costs_.fill(assumed::other_interrupt_cycles);
  for (const auto& cost : assumed::interrupt_costs) {
    costs_[exception_named(std::string(cost.name))] = cost.cycles;
  }
  for (const auto& [name, cycles] : interrupt_cycles) costs_[exception_named(name)] = cycles;
  current_ = this;
}

HostCpu::~HostCpu() { current_ = nullptr; }

Cycles HostCpu::run(Cycles start) {
  now_ = start;
  masked_ = asleep_ = false;
  stopped_by_.clear();
  {
    const SpinGuard guard(now_, chip_.observer().in_harness,
                          [] { current().leave_firmware(spinning); });
    switch (sigsetjmp(exit_, 1)) {
      case entered: run_firmware(); break;
      case spinning: stopped_by_ = "in a loop that never touches the chip"; break;
      default: break;
    }
  }
  if (!chip_.reset_requested()) stay_stuck();
  if (chip_.watchdog_expired()) {
    report_fault("the watchdog reset the chip, with the firmware " + whereabouts(),
                 "Find what keeps the main loop from running.");
  }
  return now_;
}

// Lets time pass until the watchdog, or the harness, has had enough.
void HostCpu::stay_stuck() {
  // The interrupts that are lost meanwhile are no second fault.
  chip_.nvic().set_blocked(true, now_);
  while (!chip_.reset_requested()) {
    now_ = std::max(now_, chip_.next_event());
    chip_.advance_to(now_);
  }
  chip_.nvic().set_blocked(false, now_);
}

void HostCpu::run_firmware() {
  run_events();
  for (unsigned i = 0; i < exception::count; ++i) handlers_[i] = firmware_.handler(i);
  firmware_.start(queue_memory_);
  for (;;) {
    spend(assumed::pass_cycles);
    firmware_.run_once();
  }
}

void HostCpu::leave_firmware(Exit exit) { siglongjmp(exit_, exit); }

void HostCpu::report_fault(const std::string& what, const std::string& advice) {
  chip_.observer().violation(
      {.rule = "cpu_fault", .time_s = harness::to_seconds(now_), .what = what, .advice = advice});
}

inline void HostCpu::run_events() {
  chip_.advance_to(now_);
  if (chip_.reset_requested()) [[unlikely]]
    leave_firmware(reset);
}

// An interrupt comes in at its own time, and the rest of the work waits for it.
void HostCpu::spend_through_events(Cycles cycles) {
  while (now_ + cycles >= chip_.next_event()) {
    const Cycles event = std::max(now_, chip_.next_event());
    cycles -= event - now_;
    now_ = event;
    run_events();
    if (!masked_ && chip_.nvic().preempting() != exception::none) take_interrupts();
  }
  now_ += cycles;
}

void HostCpu::stop_at_missing_handler(unsigned exception) {
  stopped_by_ =
      fmt::format("stopped at the {} interrupt, which has no handler", exception::name(exception));
  report_fault("the firmware " + stopped_by_, "Give it a handler, or leave it disabled.");
  leave_firmware(locked_up);
}

void HostCpu::take_interrupts() {
  Nvic& nvic = chip_.nvic();
  Cycles entry = assumed::entry_cycles;
  for (unsigned next = 0; !masked_ && (next = nvic.preempting()) != exception::none;) {
    chip_.enter_exception(next, now_, now_ + entry);
    now_ += entry;
    if (handlers_[next] == nullptr) [[unlikely]] {
      stop_at_missing_handler(next);
    }
    handlers_[next]();
    const Cycles spent = chip_.cycles_in_handler(now_);
    spend(spent < costs_[next] ? costs_[next] - spent : 0);
    chip_.leave_exception(now_);
    entry = assumed::tail_chain_cycles;
    if ((nvic.registers.scr & sleep_on_exit) != 0 && nvic.depth() == 0 && !nvic.any_pending()) {
      sleep();
      entry = assumed::entry_cycles;
    }
  }
}

inline void HostCpu::sleep() {
  asleep_ = true;
  while (chip_.nvic().preempting() == exception::none) {
    now_ = std::max(now_, chip_.next_event());
    run_events();
  }
  asleep_ = false;
}

std::uint32_t HostCpu::read_other(std::uint32_t address) {
  last_address_ = address;
  if (address < flash_size) {
    std::uint32_t word = ~0U;  // erased
    const std::uint32_t offset = address - core::settings::flash_address;
    if (offset <= sizeof(settings_) - sizeof(word)) {
      std::memcpy(&word, reinterpret_cast<const char*>(&settings_) + offset, sizeof(word));
    }
    return word;
  }
  return chip_.read(address, now_);
}

void HostCpu::write_other(std::uint32_t address, std::uint32_t value) {
  if (const std::uint32_t port = address - core::probe::stimulus_address;
      port < Itm::stimulus_size) {
    return write_probe(static_cast<core::probe::Channel>(port / 4), value);
  }
  last_address_ = address;
  chip_.write(address, value, now_);
  run_events();
  if (chip_.nvic().any_pending()) take_interrupts();
}

// The probes tell when the main loop has done its heavy work.
void HostCpu::write_probe(core::probe::Channel channel, std::uint32_t value) {
  chip_.observer().probe({now_, channel, value});
  if (channel == core::probe::Channel::line_taken) spend(assumed::line_cycles);
  if (channel == core::probe::Channel::move_planned) {
    spend(assumed::move_cycles + Cycles{assumed::look_ahead_cycles} * value);
  }
}

void HostCpu::wait_for_interrupt() {
  spend(assumed::mask_cycles);
  sleep();
  if (!masked_) take_interrupts();
}

void HostCpu::complete(harness::CpuProfile& profile, Cycles /*now*/) const {
  profile.timing = harness::Timing::assumed;
}

std::string HostCpu::whereabouts() const {
  if (!stopped_by_.empty()) return stopped_by_;
  const unsigned handler = chip_.nvic().current();
  const std::string place = handler == exception::none
                                ? "in its main loop"
                                : fmt::format("in the {} handler", exception::name(handler));
  if (asleep_) return "asleep " + place;
  return fmt::format("{}{}, having last used the bus at 0x{:08X}", place,
                     masked_ ? " with interrupts masked" : "", last_address_);
}

}  // namespace stepbench::sim
