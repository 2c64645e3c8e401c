#include "core/modules/spindle.hpp"

#include <algorithm>

#include "core/link/records.hpp"
#include "core/lpc1769/gpio.hpp"

namespace stepbench::core::modules {

Spindle::Spindle(const Context& context)
    : config_(context.settings.spindle),
      conveyor_(context.conveyor),
      has_laser_(gpio::connected(context.settings.laser.pwm)),
      channel_(pwm::open(config_.pwm, config_.period_us, 0)),
      per_rpm_(config_.max_rpm > 0 ? 1 / config_.max_rpm : 0),
      rpm_(config_.default_rpm),
      last_duty_(duty_at(rpm_)) {
  gpio::make_output(config_.switch_on, false);
  conveyor_.add_owner(probe::owner::spindle, *this);
}

Outcome Spindle::handle(const Command& command, Reply& /*reply*/) {
  if (!gpio::connected(config_.pwm)) return Outcome::ignored;
  const bool with_move = !has_laser_ && (gcode::is_move(command.code) || command.code.letter == 0);
  const float rpm = with_move || command.starts_tool() ? command.get_float('S', rpm_) : rpm_;
  const bool turning = command.starts_tool() || (turning_ && !command.stops_tool());

  queue::Packet packet(probe::owner::spindle);
  if (turning && (!turning_ || rpm != rpm_)) packet << records::Output::value << rpm;
  if (turning_ && !turning) packet << records::Output::off;
  if (!packet.empty() && !conveyor_.push(packet)) return Outcome::blocked;
  turning_ = turning;
  rpm_ = rpm;
  return command.starts_tool() || command.stops_tool() ? Outcome::done : Outcome::ignored;
}

queue::Owner::Start Spindle::start(const queue::Record& record) {
  const auto opcode = record.get<records::Output>();
  if (opcode == records::Output::value) last_duty_ = duty_at(record.get<float>(1));
  drive(opcode == records::Output::off ? 0 : last_duty_);
  return {};
}

Duty Spindle::duty_at(float rpm) const {
  return rpm > 0 ? duty_of(std::max(rpm, config_.min_rpm) * per_rpm_) : 0;
}

void Spindle::drive(Duty duty) {
  pwm::write(channel_, duty);
  gpio::write(config_.switch_on, duty != 0);
}

}  // namespace stepbench::core::modules
