#include "sim/emu/arm_cpu.hpp"

#include "harness/target/exception_name.hpp"
#include "sim/emu/core_units.hpp"
#include "sim/emu/sd_card.hpp"
#include "sim/emu/ssp.hpp"
#include "sim/emu/usb_device.hpp"

namespace stepbench::sim {

namespace {
constexpr std::uint32_t system_control_base = 0x400F'C000;
constexpr std::uint32_t ccr_address = 0xE000'ED14;
constexpr std::uint32_t scr_sleep_on_exit = 2;
}  // namespace

struct ArmCpu::Fittings {
  Fittings(Chip& owner, std::string_view config, Mpu::GuardTaker take_guard)
      : chip(owner),
        card(volume_with_file("config", config)),
        mpu("MPU", chip.backplane(), std::move(take_guard)) {
    chip.map(ssp0, 0x4008'8000, Ssp::size);
    chip.connect_clock(ssp0, 21, 21);
    chip.map(ssp1, 0x4003'0000, Ssp::size);
    chip.connect_clock(ssp1, 10, 10);
    chip.map(usb, UsbDevice::base, UsbDevice::size);
    chip.map(mpu, Mpu::base, Mpu::size);
    chip.map(halting_debug, 0xE000'EDF0, 12);
    chip.map(breakpoints, 0xE000'2000, InertUnit::largest_size);
  }

  Chip& chip;
  SdCard card;
  Mpu mpu;
  Ssp ssp0{"SSP0", chip.backplane(), [](std::uint8_t) { return std::uint8_t{0xFF}; }};
  Ssp ssp1{"SSP1", chip.backplane(), [this](std::uint8_t byte) {
             const bool selected = (chip.pin_levels(0) >> 6 & 1) == 0;
             return selected ? card.exchange(byte) : std::uint8_t{0xFF};
           }};
  UsbDevice usb{"USB", chip.backplane()};
  InertUnit halting_debug{"DHCSR", chip.backplane(), ~0U, 0};
  InertUnit breakpoints{"FPB", chip.backplane(), ~1U, 0x260};  // six for code, two for literals
};

ArmCpu::ArmCpu(Chip& chip, FirmwareImage image, std::string_view config)
    : chip_(chip), nvic_(chip.nvic()), image_(std::move(image)) {
  std::ranges::copy(image_.flash, processor_.state().memory.flash.begin());
  fittings_ = std::make_unique<Fittings>(chip, config, [this](std::uint32_t guard_end) {
    m3::StackWatch& stack = processor_.state().stack;
    const bool under_stack = guard_end >= stack.limit && guard_end <= stack.lowest;
    if (under_stack) stack.limit = guard_end;
    return under_stack;
  });
}

ArmCpu::~ArmCpu() = default;

void ArmCpu::follow_clock(m3::Clocks clocks) {
  epoch_time_ = time_of(clocks);
  epoch_clocks_ = clocks;
  clock_ = chip_.cpu_clock();
  processor_.state().memory.accelerator.set_access_clocks(chip_.flash_clocks());
}

int ArmCpu::ceiling(bool with_primask) const {
  const m3::State& state = processor_.state();
  if (state.faultmask) return -1;
  if (state.primask && with_primask) return 0;
  return state.basepri != 0 ? state.basepri : Nvic::thread_priority;
}

Cycles ArmCpu::run(Cycles start) {
  epoch_time_ = start;
  epoch_clocks_ = processor_.now();
  follow_clock(epoch_clocks_);
  processor_.reset(image_.vector_table);
  processor_.state().stack.limit = image_.stack_limit;
  processor_.state().ccr = nvic_.registers.ccr;
  nvic_.registers.vtor = image_.vector_table;  // as a bootloader leaves it
  locked_up_ = false;
  first_fault_.clear();

  for (chip_.advance_to(now()); !chip_.reset_requested(); chip_.advance_to(now())) {
    if (locked_up_) [[unlikely]] {
      wait_for_next_event();
    } else if (const unsigned next = nvic_.any_pending() ? nvic_.preempting(ceiling()) : 0) {
      take_exception(next);
    } else {
      handle(processor_.run(first_clock_from(chip_.next_event())));
    }
  }
  if (chip_.watchdog_expired()) {
    report_fault("the watchdog reset the chip, with the firmware " + whereabouts(),
                 "Find what keeps the main loop from feeding it.");
  }
  return now();
}

void ArmCpu::handle(m3::Stop stop) {
  switch (stop) {
    case m3::Stop::deadline: return;
    case m3::Stop::exception_return: return leave_exception();
    case m3::Stop::wait_for_interrupt: return sleep(false);
    case m3::Stop::wait_for_event: return sleep(true);
    case m3::Stop::supervisor_call: return escalate(exception::sv_call, true);
    case m3::Stop::boot_rom: return call_boot_rom();
    default: return raise_fault(stop);
  }
}

void ArmCpu::take_exception(unsigned exception) {
  const Cycles start = now();
  const m3::Stop stop = processor_.enter_exception(exception, nvic_.registers.vtor);
  note_entry(exception, start);
  if (stop != m3::Stop::deadline) [[unlikely]]
    raise_fault(stop);
}

void ArmCpu::note_entry(unsigned exception, Cycles start) {
  periods_[exception].note(nvic_.raised_at(exception));
  chip_.enter_exception(exception, start, now());
}

void ArmCpu::leave_exception() {
  m3::State& state = processor_.state();
  if (nvic_.depth() == 0) [[unlikely]]
    return raise_fault(m3::Stop::bad_exception_return);
  if (nvic_.current() != exception::nmi) state.faultmask = false;
  const Cycles end = now();
  chip_.advance_to(end);

  m3::Stop stop = m3::Stop::deadline;
  if (nvic_.would_tail_chain(ceiling())) {
    chip_.leave_exception(end);
    const unsigned next = nvic_.most_urgent();
    stop = processor_.tail_chain(next, nvic_.registers.vtor);
    note_entry(next, end);
  } else if (stop = processor_.return_from_exception(); stop == m3::Stop::deadline) {
    chip_.leave_exception(now());
    if ((nvic_.registers.scr & scr_sleep_on_exit) != 0 && nvic_.depth() == 0) sleep(false);
  }
  if (stop != m3::Stop::deadline) [[unlikely]]
    raise_fault(stop);
}

void ArmCpu::wait_for_next_event() {
  processor_.wait_until(first_clock_from(chip_.next_event()));
  chip_.advance_to(now());
}

void ArmCpu::sleep(bool with_primask) {
  asleep_since_ = now();
  chip_.advance_to(asleep_since_);
  const int mask = ceiling(with_primask);
  while (nvic_.preempting(mask) == exception::none && !chip_.reset_requested())
    wait_for_next_event();
  asleep_cycles_ += now() - std::exchange(asleep_since_, never);
}

void ArmCpu::call_boot_rom() {
  m3::State& state = processor_.state();
  if (state.r[m3::pc] != BootRom::iap_entry) return raise_fault(m3::Stop::bad_fetch);
  const BootRom::Outcome outcome = boot_rom_.call(state.memory, state.r[0], state.r[1]);
  if (!outcome.understood) {
    chip_.observer().warn_once("the firmware gave the boot ROM a command that is not modelled");
  }
  if (outcome.changed_flash) processor_.flash_changed();
  processor_.wait_until(first_clock_from(now() + outcome.length));
  processor_.jump_to(state.r[m3::lr]);
}

void ArmCpu::after_access() {
  const bool must_stop = chip_.reset_requested() ||
                         (nvic_.any_pending() && nvic_.preempting(ceiling()) != exception::none);
  processor_.bring_deadline_forward(must_stop ? 0 : first_clock_from(chip_.next_event()));
}

std::uint32_t ArmCpu::read(std::uint32_t address, unsigned width, m3::Clocks clocks) {
  const std::uint32_t value = chip_.read(address, time_of(clocks), width);
  after_access();
  return value;
}

void ArmCpu::write(std::uint32_t address, unsigned width, std::uint32_t value, m3::Clocks clocks) {
  chip_.write(address, value, time_of(clocks), width);
  if (address >> 14 == system_control_base >> 14) [[unlikely]] {
    follow_clock(clocks);
    processor_.bring_deadline_forward(0);
  }
  if (address >> 2 == ccr_address >> 2) [[unlikely]]
    processor_.state().ccr = nvic_.registers.ccr;
  after_access();
}

void ArmCpu::complete(harness::CpuProfile& profile, Cycles now) const {
  const m3::State& state = processor_.state();
  const Cycles until = std::min(now, asleep_since_);
  const Cycles awake = until - std::min(until, asleep_cycles_);
  profile.timing = harness::Timing::modelled;
  profile.instructions = state.instructions;
  profile.cycles = awake;
  profile.load = now == 0 ? 0 : static_cast<double>(awake) / static_cast<double>(now);
  profile.stack_peak_bytes = state.stack.peak_bytes;
  profile.static_ram_bytes = image_.static_ram_bytes;
  profile.functions = image_.symbols.by_function(processor_.clocks_spent());
  for (unsigned i = 0; i < exception::count; ++i) {
    const auto period = periods_[i].period();
    if (!period) continue;
    const auto named = std::ranges::find(profile.interrupts, harness::exception_name(i),
                                         &harness::InterruptProfile::name);
    if (named != profile.interrupts.end()) named->period_cycles = period;
  }
}

}  // namespace stepbench::sim
