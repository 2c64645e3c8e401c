#include "hil/capture/homing_pattern.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace stepbench::hil {
namespace {

// With no endstop, G28 only sets the axis to zero.
bool seeks(const harness::Machine& machine, const harness::Homing& homing, std::size_t motor) {
  return motor < homing.axes.size() && homing.motors[motor] &&
         machine.endstops[motor].homing_pin().connected;
}

std::int64_t retract_steps(const harness::Machine& machine, const harness::Homing& homing,
                           std::size_t motor) {
  return std::llround(machine.endstops[motor].retract_mm * homing.settings->steps_per_mm[motor]);
}

std::optional<std::string> obstacle_in(const harness::Machine& machine,
                                       const harness::Homing& homing, const Wiring& wiring) {
  constexpr std::int64_t least_retract_steps = 4;
  if (machine.geometry.arm_solution != harness::ArmSolution::cartesian) {
    return "the machine is not Cartesian";
  }
  for (const MotorWiring& wired : wiring) {
    if (!homing.motors[wired.motor]) continue;
    const std::string name(harness::motor_names[wired.motor]);
    if (!wired.dir.present()) return name + " has no DIR channel";
    if (seeks(machine, homing, wired.motor) &&
        retract_steps(machine, homing, wired.motor) < least_retract_steps) {
      return name + " does not back off its endstop";
    }
  }
  return std::nullopt;
}

// Its steps could not be told from the homing's last.
bool goes_past_an_endstop(const harness::Machine& machine, const harness::Homing& homing,
                          const harness::Move& move, const Wiring& wiring) {
  const auto direction = harness::piece_of(move, 0).direction;
  return std::ranges::any_of(wiring, [&](const MotorWiring& wired) {
    if (!seeks(machine, homing, wired.motor)) return false;
    const double way = direction[wired.motor];
    return machine.endstops[wired.motor].home_to_max ? way > 0 : way < 0;
  });
}

bool moves_a_wired_axis(const harness::Move& move, const Wiring& wiring) {
  return std::ranges::any_of(wiring, [&](const MotorWiring& wired) {
    return wired.motor != harness::motor_e && wired.dir.present() &&
           move.start_steps[wired.motor] != move.end_steps[wired.motor];
  });
}

}  // namespace

HomingPattern::HomingPattern(const harness::Machine& machine, const harness::Homing& homing,
                             unsigned captured) {
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    if ((captured >> motor & 1) == 0 || !seeks(machine, homing, motor)) continue;
    approaches_.push_back(
        {motor, !machine.endstops[motor].home_to_max, retract_steps(machine, homing, motor)});
  }
}

bool HomingPattern::take(const harness::checks::StepEvent& step) {
  unsigned taken = 0;
  for (Approach& approach : approaches_) {
    if ((step.motors >> approach.motor & 1) == 0) continue;
    if (((step.negative >> approach.motor & 1) != 0) != approach.toward_negative) {
      if (approach.came_back || ++approach.backed_steps > approach.retract_steps + 1) return false;
    } else if (approach.backed_steps >= approach.retract_steps - 1) {
      approach.came_back = true;
    } else {
      approach.backed_steps = 0;
    }
    taken |= 1U << approach.motor;
  }
  return taken == step.motors;
}

std::string HomingPattern::missing() const {
  const auto owed = std::ranges::find(approaches_, false, &Approach::came_back);
  if (owed == approaches_.end()) return {};
  return fmt::format("{} did not back {} steps off its endstop and return, as homing does",
                     harness::motor_names[owed->motor], owed->retract_steps);
}

std::optional<std::string> homing_obstacle(const harness::Scenario& scenario,
                                           const Wiring& wiring) {
  harness::JobReader reader(scenario.job, scenario.machine);
  std::optional<harness::Homing> last;
  while (const harness::JobLine* line = reader.next()) {
    for (const harness::Action& action : line->actions) {
      if (const auto* homing = std::get_if<harness::Homing>(&action)) {
        if (auto obstacle = obstacle_in(scenario.machine, *homing, wiring)) return obstacle;
        const bool has_steps = std::ranges::any_of(wiring, [&](const MotorWiring& wired) {
          return seeks(scenario.machine, *homing, wired.motor);
        });
        if (has_steps) last = *homing;
      }
      const auto* move = std::get_if<harness::Move>(&action);
      if (move == nullptr || !last) continue;
      if (goes_past_an_endstop(scenario.machine, *last, *move, wiring)) {
        return fmt::format("line {} goes on past an endstop", line->number);
      }
      if (moves_a_wired_axis(*move, wiring)) last.reset();
    }
  }
  return std::nullopt;
}

}  // namespace stepbench::hil
