#include "core/modules/beeper.hpp"

#include "core/lpc1769/gpio.hpp"
#include "core/lpc1769/system.hpp"
#include "core/lpc1769/timer.hpp"

namespace stepbench::core::modules {
namespace {

constexpr timer::Unit tone_timer = timer::Unit::timer1;

}  // namespace

Beeper::Beeper(const Context& context)
    : conveyor_(context.conveyor), pin_(context.settings.beeper) {
  conveyor_.add_owner(probe::owner::beeper, *this);
  gpio::make_output(pin_, false);
  system::enable(system::Exception::timer1);
}

Outcome Beeper::handle(const Command& command, Reply& reply) {
  if (!command.is('G', 123) || !gpio::connected(pin_)) return Outcome::ignored;
  const double tone_khz = command.get('S', 1);
  if (tone_khz < 0 || tone_khz > 255) return reply.refuse("the tone must be 0 to 255 kHz");
  return gcode::done_if(
      conveyor_.push(queue::Packet(probe::owner::beeper) << static_cast<std::uint8_t>(tone_khz)));
}

queue::Owner::Start Beeper::start(const queue::Record& record) {
  sound(record.get<std::uint8_t>());
  return {};
}

void Beeper::on_timer() {
  const seam::CriticalSection masked;
  timer::acknowledge(tone_timer);
  high_ = !high_ && tone_khz_ != 0;
  gpio::write(pin_, high_);
}

void Beeper::sound(std::uint8_t tone_khz) {
  if (tone_khz == tone_khz_) return;
  tone_khz_ = tone_khz;
  high_ = !high_ && tone_khz != 0;
  gpio::write(pin_, high_);
  if (tone_khz == 0) return timer::stop(tone_timer);
  timer::run_periodic(tone_timer, system::clock_hz / 2000 / tone_khz);
}

}  // namespace stepbench::core::modules
