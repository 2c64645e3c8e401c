#include "core/machine/machine.hpp"

#include <algorithm>
#include <bit>

#include "core/lpc1769/delay.hpp"
#include "core/lpc1769/system.hpp"
#include "core/machine/stored_settings.hpp"

namespace stepbench::core::machine {
namespace {

constexpr std::uint32_t fast_clock_ms = 1000 / modules::fast_clock_hz;

}  // namespace

Machine::Machine(std::span<std::uint8_t> queue_memory)
    : settings_problem_(load_settings(settings_)),
      queue_(
          queue_memory.first(std::min<std::size_t>(settings_.queue_bytes, queue_memory.size()))) {
  system::start_systick(modules::fast_clock_hz);
  if (!settings_problem_.empty()) safety_.lock(settings_problem_);
}

Machine::Handlers Machine::list_handlers() {
  const std::array<gcode::Handler*, own_handlers> own{&moves_,   &coordinates_, &tuning_,
                                                      &reports_, &safety_,      this};
  Handlers all{};
  auto* next =
      std::copy(modules_.first_handlers.begin(), modules_.first_handlers.end(), all.data());
  next = std::copy(own.begin(), own.end(), next);
  std::copy(modules_.last_handlers.begin(), modules_.last_handlers.end(), next);
  return all;
}

void Machine::run_once() {
  const Event event = events_.take();
  switch (event) {
    case Event::halt: on_halt(); break;
    case Event::reset: system::request_reset(); break;
    case Event::clock: on_clock(); break;
    case Event::delay_over: modules_.for_each([](auto& module) { module.on_delay(); }); break;
    case Event::status_wanted: link_.announce(reports_.status().view()); break;
    default: break;
  }
  states_.on_event(event);

  warn_of_rate_limits();
  lines_.report_completions();
  link_.service();
}

void Machine::on_halt() {
  const Safety::Cause cause = safety_.take_cause();
  if (cause.source != Safety::Source::line) {
    lines_.report_completions();
    lines_.forget_completions();
    link::Text text;
    text << (settings_.grbl_mode != 0 ? "ALARM: " : "HALTED, ");
    if (!cause.subject.empty()) text << cause.subject << ": ";
    if (!cause.text.empty()) text << cause.text << "; ";
    link_.announce((text << "M999 or $X to exit HALT state").view());
  }
  lines_.abandon(cause.source != Safety::Source::host);
  hold_wanted_ = false;
  conveyor_.clear();
  const double planned_e_mm = toolpath_.position()[motion::axis_e];
  toolpath_.follow_motors();
  coordinates_.lose_filament(planned_e_mm - toolpath_.position()[motion::axis_e]);
  modules_.for_each([](auto& module) { module.after_halt(); });
  states_.change_to(StateName::alarm);
}

void Machine::on_clock() {
  const std::uint32_t now_ms = fast_ticks_ * fast_clock_ms;
  modules_.for_each([](auto& module) { module.on_clock(); });
  link_.tick(now_ms);
  if (now_ms - tracked_ms_ >= motion::Tracker::period_ms) {
    tracked_ms_ += motion::Tracker::period_ms;
    tracker_.update();
  }
  if (clocks_to_reset_ != 0 && --clocks_to_reset_ == 0) events_.post(Event::reset);
}

// Once for each motor.
void Machine::warn_of_rate_limits() {
  const motion::Motors motors = toolpath_.take_rate_limited() & ~warned_;
  if (motors == 0) return;
  const int motor = std::countr_zero(motors);
  warned_ |= 1U << motor;
  link::Text text;
  text << "Warning: speed capped, because " << motion::axis_letters[motor] << " can make at most "
       << static_cast<std::uint32_t>(stepper_.max_rate_hz()) << " steps/s";
  link_.announce(text.view());
}

gcode::Outcome Machine::handle(const gcode::Command& command, gcode::Reply& /*reply*/) {
  if (!command.is('$', 'r')) return gcode::Outcome::ignored;
  safety_.halt({Safety::Source::line});
  // The answer leaves first.
  clocks_to_reset_ = 2;
  return gcode::Outcome::done;
}

void Machine::on_delay_timer() {
  timer::acknowledge(delay::unit);
  events_.post(Event::delay_over);
}

void Machine::on_fast_clock() {
  modules_.for_each([](auto& module) { module.on_fast_clock(); });
  const std::uint32_t ticks = fast_ticks_.load(std::memory_order_relaxed) + 1;
  fast_ticks_.store(ticks, std::memory_order_relaxed);
  if (ticks % (modules::clock_ms / fast_clock_ms) == 0) events_.post(Event::clock);
}

void Machine::on_realtime(link::Realtime command) {
  switch (command) {
    case link::Realtime::halt: return safety_.halt({Safety::Source::host});
    case link::Realtime::status: return events_.post(Event::status_wanted);
    case link::Realtime::hold:
    case link::Realtime::resume:
      hold_wanted_ = command == link::Realtime::hold;
      return events_.post(Event::hold_changed);
  }
}

link::Telemetry Machine::telemetry() const {
  const queue::Conveyor::Figures& figures = conveyor_.figures();
  return {.state = states_.name(),
          .queue_bytes = static_cast<std::uint16_t>(queue_.used()),
          .queue_peak_bytes = static_cast<std::uint16_t>(figures.peak_bytes),
          .queue_moves = static_cast<std::uint16_t>(conveyor_.leads()),
          .queue_peak_moves = static_cast<std::uint16_t>(figures.peak_leads),
          .underruns = figures.underruns,
          .position_steps = stepper_.position()};
}

}  // namespace stepbench::core::machine
