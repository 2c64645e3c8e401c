#include "core/machine/safety.hpp"

#include <algorithm>
#include <array>

#include "core/lpc1769/seam.hpp"

namespace stepbench::core::machine {

void Safety::halt(const Cause& cause) {
  const seam::CriticalSection masked;
  if (halted() && cause.source != Source::host) return;
  halted_.store(true, std::memory_order_relaxed);
  conveyor_.halt();
  stepper_.halt();
  modules_.for_each([](auto& module) { module.cut(); });
  cause_ = cause;
  cause_waits_ = true;
  events_.post(Event::halt);
}

void Safety::lock(std::string_view reason) {
  lock_ = reason;
  halt(reason);
}

Safety::Cause Safety::take_cause() {
  const seam::CriticalSection masked;
  cause_waits_ = false;
  return cause_;
}

gcode::Outcome Safety::handle(const gcode::Command& command, gcode::Reply& reply) {
  if (command.is('M', 112)) {
    halt({Source::line});
    reply.detail << "Emergency Stop Requested - reset or M999 required to exit HALT state";
  } else if (command.is('M', 999) || command.is('$', 'X')) {
    if (!lock_.empty()) return reply.refuse(lock_);
    const seam::CriticalSection masked;
    // A halt that has come since this line was taken still stands.
    if (!halted() || cause_waits_) return gcode::Outcome::done;
    halted_.store(false, std::memory_order_relaxed);
    // A button that is still down must not have to wait for the clock, while the next line moves.
    modules_.kill_button.on_fast_clock();
    reply.preface << (command.is('M', 999) ? "WARNING: home the machine; it may have lost steps"
                                           : "[Caution: Unlocked]");
  } else {
    return gcode::Outcome::ignored;
  }
  return gcode::Outcome::done;
}

bool Safety::allowed_while_halted(const gcode::Command& command) {
  constexpr std::array<unsigned, 9> numbers{2, 5, 30, 105, 112, 114, 115, 119, 999};
  return command.is('$', 'X') || command.is('$', 'r') ||
         (command.code.letter == 'M' &&
          std::find(numbers.begin(), numbers.end(), command.code.number) != numbers.end());
}

}  // namespace stepbench::core::machine
