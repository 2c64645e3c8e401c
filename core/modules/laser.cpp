#include "core/modules/laser.hpp"

#include <algorithm>

#include "core/link/records.hpp"
#include "core/lpc1769/gpio.hpp"

namespace stepbench::core::modules {

Laser::Laser(const Context& context)
    : config_(context.settings.laser),
      conveyor_(context.conveyor),
      has_spindle_(gpio::connected(context.settings.spindle.pwm)),
      channel_(pwm::open(config_.pwm, config_.period_us, 0)),
      least_(duty_of(config_.minimum_power)),
      span_(std::max(duty_of(config_.maximum_power), least_) - least_) {
  if (!gpio::connected(config_.pwm)) return;
  gpio::make_output(config_.ttl, false);
  set_level(config_.default_power);
  conveyor_.add_owner(probe::owner::laser, *this);
  context.toolpath.add_tool(*this);
  context.stepper.listen(*this);
}

Outcome Laser::handle(const Command& command, Reply& /*reply*/) {
  if (!gpio::connected(config_.pwm)) return Outcome::ignored;
  const bool sets_power = gcode::is_move(command.code) || command.code.letter == 0 ||
                          (command.starts_tool() && !has_spindle_);
  if (sets_power && command.has('S')) set_level(command.get_float('S') / config_.maximum_s_value);
  if (!command.starts_tool() && !command.stops_tool()) return Outcome::ignored;

  const records::Laser opcode =
      command.starts_tool() ? records::Laser::arm : records::Laser::disarm;
  return gcode::done_if(
      conveyor_.push(queue::Packet(probe::owner::laser) << opcode << std::uint8_t{0}));
}

void Laser::set_level(float share) {
  level_ = static_cast<std::uint8_t>(scaled(records::laser_full_power, duty_of(share)));
}

queue::Packet Laser::follow(const motion::Segment& segment) const {
  if (segment.rapid || segment.solo || level_ == 0) return {};
  return queue::Packet(probe::owner::laser) << level_;
}

// A power that is attached to no move shines until the next one, or until the motion stops.
queue::Owner::Start Laser::start(const queue::Record& record) {
  if (record.length == 1) {
    set_power(record.get<std::uint8_t>(), false);
    shine(full_duty);
  } else {
    armed_ = record.get<records::Laser>() == records::Laser::arm;
    if (!armed_) cut();
  }
  return {};
}

void Laser::attach(const queue::Record& record) {
  set_power(record.get<std::uint8_t>(), config_.proportional != 0);
}

void Laser::cut() {
  set_power(0, false);
  shine(0);
}

// The pins wait for the next on_speed(), so the beam does not blink between two burning moves.
void Laser::set_power(std::uint8_t level, bool scaled) {
  power_ = armed_ ? std::min(level * full_duty / records::laser_full_power, full_duty) : 0;
  scaled_ = scaled;
}

void Laser::on_speed(Duty share) {
  if (power_ == 0 && duty_ == 0) return;
  shine(scaled_ || share == 0 ? share : full_duty);
}

void Laser::shine(Duty share) {
  const bool lit = power_ != 0 && share != 0;
  const Duty duty = lit ? std::max<Duty>(least_ + scaled(span_, scaled(power_, share)), 1) : 0;
  if (duty == duty_) return;
  pwm::write(channel_, duty);
  if (lit != (duty_ != 0)) gpio::write(config_.ttl, lit);
  duty_ = duty;
}

}  // namespace stepbench::core::modules
