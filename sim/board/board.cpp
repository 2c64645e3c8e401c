#include "sim/board/board.hpp"

#include <algorithm>

#include "harness/base/error.hpp"
#include "sim/board/cpu_thread.hpp"
#include "sim/board/serial_line.hpp"
#include "sim/lpc1769/adc.hpp"
#include "sim/lpc1769/chip.hpp"
#include "sim/lpc1769/i2c.hpp"
#include "sim/lpc1769/kernel.hpp"
#include "sim/plant/digipots.hpp"
#include "sim/plant/plant.hpp"

namespace stepbench::sim {

struct Board::Parts {
  Parts(const core::settings::Block& wiring, const CpuFactory& make_cpu)
      : plant(wiring, [this](unsigned port, unsigned bit, bool level,
                             Cycles now) { chip.gpio().pull_from_outside(port, bit, level, now); }),
        line(chip.backplane().agenda, chip.uart0(), wiring.baud),
        cpu(make_cpu(chip)) {
    chip.observer().set_follower([this](auto edges) { return plant.follow(edges); });
    chip.adc().connect([this](unsigned port, unsigned bit, Cycles now) {
      chip.observer().update_follower();
      return plant.analog_share(port, bit, now);
    });
    chip.i2c1().connect(
        [this](std::uint8_t byte, bool is_address) { return digipots.take(byte, is_address); });
    chip.uart0().connect(wiring.baud, [this](char byte, Cycles now) {
      received.push_back({now, byte});
      if (byte == '\n') thread.stop_at(now);
    });
  }

  Kernel kernel;
  Chip chip{"lpc1769"};
  Plant plant;
  Digipots digipots;
  SerialLine line;
  std::vector<harness::TimedByte> received;
  Alarm unblock{chip.backplane().agenda,
                [this](Cycles now) { chip.nvic().set_blocked(false, now); }};
  std::unique_ptr<Cpu> cpu;
  CpuThread thread{"cpu_thread", kernel, chip, *cpu};
};

Board::Board(const core::settings::Block& wiring, const CpuFactory& make_cpu)
    : parts_(std::make_unique<Parts>(wiring, make_cpu)) {}

Board::~Board() { parts_->kernel.select(); }

Cycles Board::now() const { return parts_->thread.now(); }

Cycles Board::send(std::string_view bytes) { return parts_->line.send(bytes, now()); }

void Board::run_until(Cycles deadline, std::vector<harness::TimedByte>& received) {
  // The kernel's picoseconds would overflow after 213 days.
  constexpr Cycles end_of_time = Cycles{200} * 24 * 3600 * harness::cycles_per_second;
  if (now() >= end_of_time) throw harness::RunError("the model cannot run for over 200 days");
  if (deadline > now()) parts_->thread.run_until(std::min(deadline, end_of_time));

  Observer& observer = parts_->chip.observer();
  observer.flush();
  if (observer.failure()) std::rethrow_exception(observer.failure());
  received.insert(received.end(), parts_->received.begin(), parts_->received.end());
  parts_->received.clear();
}

void Board::listen(harness::TargetListener& listener) { parts_->chip.observer().listen(&listener); }

void Board::set_pin(std::uint8_t port, std::uint8_t bit, bool level) {
  if (port >= Gpio::port_count || bit >= 32) throw harness::RunError("the LPC1769 has no such pin");
  if (parts_->plant.break_part(port, bit, level, now())) return;
  parts_->chip.gpio().pull_from_outside(port, bit, level, now());
}

void Board::block_interrupts(Cycles length) {
  Alarm& unblock = parts_->unblock;
  parts_->chip.nvic().set_blocked(true, now());
  if (unblock.scheduled() == never || unblock.scheduled() < now() + length) {
    unblock.schedule(now() + length);
  }
}

void Board::reset() { parts_->chip.backplane().reset_requested = true; }

harness::CpuProfile Board::profile() const {
  harness::CpuProfile profile;
  profile.interrupts = parts_->chip.interrupt_profiles(now());
  parts_->cpu->complete(profile, now());
  return profile;
}

std::string Board::whereabouts() const { return parts_->cpu->whereabouts(); }

double Board::motor_current_a(std::size_t motor) const { return parts_->digipots.current_a(motor); }

double Board::temperature_c(std::size_t heater) {
  return parts_->plant.temperature_c(heater, now());
}

double Board::travel_mm(std::size_t carriage) const { return parts_->plant.travel_mm(carriage); }

}  // namespace stepbench::sim
