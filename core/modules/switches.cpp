#include "core/modules/switches.hpp"

#include <algorithm>
#include <bit>

#include "core/link/records.hpp"
#include "core/lpc1769/gpio.hpp"
#include "core/lpc1769/system.hpp"
#include "core/lpc1769/timer.hpp"

namespace stepbench::core::modules {
namespace {

using settings::SwitchType;

constexpr timer::Unit switch_timer = timer::Unit::timer2;

}  // namespace

Switches::Switches(const Context& context)
    : configs_(context.settings.switches), conveyor_(context.conveyor) {
  system::power(system::Peripheral::timer2);
  system::enable(system::Exception::timer2);
  for (std::size_t index = 0; index < configs_.size(); ++index) {
    const settings::Switch& config = configs_[index];
    if (!gpio::connected(config.pin)) continue;
    count_ = index + 1;
    conveyor_.add_owner(probe::owner::first_switch + index, *this);
    const Duty duty = duty_of(config.startup_duty);
    if (config.type == SwitchType::hardware_pwm) {
      outputs_[index].hardware = pwm::open(config.pin, config.period_us, duty);
    } else {
      outputs_[index].software.open(config.pin, duty);
    }
    drive(index, config.startup_duty);
  }
}

Outcome Switches::handle(const Command& command, Reply& /*reply*/) {
  if (command.code.letter == 0) return Outcome::ignored;
  Outcome outcome = Outcome::ignored;
  for (; next_ < count_; ++next_) {
    if (!command.is(configs_[next_].on) && !command.is(configs_[next_].off)) continue;
    if (!conveyor_.push(packet_for(next_, command))) return Outcome::blocked;
    outcome = Outcome::done;
  }
  next_ = 0;
  return outcome;
}

queue::Packet Switches::packet_for(std::size_t index, const Command& command) const {
  const settings::Switch& config = configs_[index];
  queue::Packet packet(probe::owner::first_switch + index);
  if (!command.is(config.on)) return packet << records::Output::off;
  if (config.type == SwitchType::digital || !command.has('S')) return packet << records::Output::on;
  return packet << records::Output::value
                << std::min(command.get_float('S') / config.full_s_value, config.max_duty);
}

queue::Owner::Start Switches::start(const queue::Record& record) {
  const std::size_t index = record.owner - probe::owner::first_switch;
  const settings::Switch& config = configs_[index];
  switch (record.get<records::Output>()) {
    case records::Output::off: drive(index, 0); break;
    case records::Output::on:
      drive(index, config.type == SwitchType::digital ? 1 : config.default_duty);
      break;
    case records::Output::value: drive(index, record.get<float>(1)); break;
  }
  return {};
}

void Switches::cut() {
  for (std::size_t index = 0; index < count_; ++index) drive(index, configs_[index].halt_duty);
}

void Switches::drive(std::size_t index, float duty) {
  Output& output = outputs_[index];
  if (configs_[index].type == SwitchType::hardware_pwm) {
    return pwm::write(output.hardware, duty_of(duty));
  }
  output.software.restart(duty_of(duty));
  const std::uint32_t before = pulsing_;
  pulsing_ = (pulsing_ & ~(1U << index)) | (output.software.steady() ? 0 : 1U << index);
  if (before == 0 && pulsing_ != 0) {
    timer::run_periodic(switch_timer, system::clock_hz / settings::software_pwm_hz);
  } else if (before != 0 && pulsing_ == 0) {
    timer::stop(switch_timer);
  }
}

void Switches::on_timer() {
  timer::acknowledge(switch_timer);
  for (std::uint32_t left = pulsing_; left != 0; left &= left - 1) {
    const seam::CriticalSection masked;
    outputs_[std::countr_zero(left)].software.tick();
  }
}

}  // namespace stepbench::core::modules
