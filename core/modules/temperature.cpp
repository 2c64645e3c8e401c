#include "core/modules/temperature.hpp"

#include <algorithm>

#include "core/lpc1769/adc.hpp"

namespace stepbench::core::modules {

Temperature::Temperature(const Context& context)
    : conveyor_(context.conveyor), supervisor_(context.supervisor) {
  for (const settings::Heater& config : context.settings.heaters) {
    const std::optional<unsigned> channel = adc::open(config.thermistor);
    if (!channel) continue;
    Loop& loop = loops_[count_++];
    loop.heater = Heater(config);
    loop.channel = *channel;
    loop.output.open(config.heater, 0);
  }
}

Outcome Temperature::handle(const Command& command, Reply& reply) {
  if (command.is('M', 105)) return report(reply);
  if (command.code.letter != 'M' || !command.has('S') || command.get('T') != 0) {
    return Outcome::ignored;
  }
  bool mine = false;
  for (Loop& loop : loops()) {
    loop.awaited = command.is('M', loop.heater.config().wait_m_code);
    if (!loop.awaited && !command.is('M', loop.heater.config().set_m_code)) continue;
    if (!conveyor_.drain()) return Outcome::blocked;
    loop.heater.set_target(command.get_float('S'));
    apply(loop);
    mine = true;
  }
  return mine ? resume(reply) : Outcome::ignored;
}

Outcome Temperature::resume(Reply& /*reply*/) {
  const bool cold = std::any_of(loops().begin(), loops().end(), [](const Loop& loop) {
    return loop.awaited && !loop.heater.hot_enough();
  });
  // A fault takes the target away, which must not pass for having reached it.
  return cold || cut_ ? Outcome::waiting : Outcome::done;
}

Outcome Temperature::report(Reply& reply) {
  for (const Loop& loop : loops()) {
    const Heater& heater = loop.heater;
    if (!heater.has_reading()) return Outcome::blocked;
    if (!reply.detail.view().empty()) reply.detail << ' ';
    reply.detail << heater.config().designator.data() << ':';
    if (heater.sensor_works()) {
      reply.detail.fixed(heater.temperature_c(), 1);
    } else {
      reply.detail << "inf";
    }
    (reply.detail << " /").fixed(heater.target_c(), 1) << " @" << scaled(255, loop.output.duty());
  }
  return Outcome::done;
}

void Temperature::on_fast_clock() {
  for (Loop& loop : loops()) {
    const seam::CriticalSection masked;
    loop.output.tick();
  }
}

void Temperature::on_clock() {
  for (Loop& loop : loops()) {
    const std::string_view fault = loop.heater.update(adc::read(loop.channel), clock_ms / 1000.0F);
    if (!fault.empty()) supervisor_.halt(fault, loop.heater.config().designator.data());
    apply(loop);
  }
}

void Temperature::apply(Loop& loop) {
  const seam::CriticalSection masked;
  if (!cut_) loop.output.set(loop.heater.duty());
}

void Temperature::cut() {
  cut_ = true;
  for (Loop& loop : loops()) {
    loop.output.set(0);
    loop.output.tick();
  }
}

void Temperature::after_halt() {
  for (Loop& loop : loops()) loop.heater.set_target(0);
  cut_ = false;
}

}  // namespace stepbench::core::modules
