#include "core/modules/extruder.hpp"

#include <cmath>
#include <utility>

#include "core/gcode/moves.hpp"

namespace stepbench::core::modules {
namespace {

using motion::axis_e;
using Opcode = records::Extruder;

// Where the parts of a solo record are.
constexpr std::size_t steps_at = 1;
constexpr std::size_t rate_at = 3;
constexpr std::size_t acceleration_at = 7;

bool same_but_for_rounding(float one, float other) { return std::abs(one - other) <= one * 1e-5F; }

queue::Packet extruder_packet(Opcode opcode) {
  return queue::Packet(probe::owner::extruder) << opcode;
}

}  // namespace

bool Extruder::Solo::accelerates_like(const Solo& other) const {
  return same_but_for_rounding(acceleration_hz_s, other.acceleration_hz_s);
}

bool Extruder::Solo::runs_like(const Solo& other) const {
  return same_but_for_rounding(rate_hz, other.rate_hz) && accelerates_like(other);
}

Extruder::Extruder(const Context& context)
    : settings_(context.settings),
      stepper_(context.stepper),
      toolpath_(context.toolpath),
      plain_(preset(0, settings_.extruder.default_speed_mm_s)),
      retract_(
          preset(-settings_.extruder.retract_length_mm, settings_.extruder.retract_speed_mm_s)),
      recover_(preset(settings_.extruder.retract_length_mm + settings_.extruder.recover_length_mm,
                      settings_.extruder.recover_speed_mm_s)) {
  context.conveyor.add_owner(probe::owner::extruder, *this);
  toolpath_.add_tool(*this);
}

motion::Profile Extruder::profile_of(const Solo& solo) {
  return motion::make_profile(solo.rate_hz, solo.acceleration_hz_s, 1);
}

Extruder::Preset Extruder::preset(float length_mm, float speed_mm_s) const {
  motion::Segment one_mm{.length_mm = 1, .solo = true};
  one_mm.limit(settings_, {0, 0, 0, 1, 0}, speed_mm_s, stepper_.max_rate_hz());
  const Solo solo = solo_of(whole_steps(length_mm), one_mm);
  return {solo, profile_of(solo)};
}

Extruder::Solo Extruder::solo_of(std::int32_t steps, const motion::Segment& segment) const {
  const auto steps_per_mm = static_cast<float>(settings_.motors[axis_e].steps_per_mm);
  return {steps, segment.speed_mm_s * steps_per_mm, segment.acceleration_mm_s2 * steps_per_mm};
}

std::int32_t Extruder::whole_steps(float length_mm) const {
  return static_cast<std::int32_t>(std::lround(length_mm * settings_.motors[axis_e].steps_per_mm));
}

Outcome Extruder::handle(const Command& command, Reply& reply) {
  if (command.code.letter == 'M' || settings_.motors[axis_e].steps_per_mm == 0) {
    return Outcome::ignored;
  }
  if (command.is('G', 10) && !command.has_any("LPXYZA")) {
    if (std::exchange(retracted_, true)) return Outcome::done;
    lifted_ = true;
    return begin(Part::retract, Part::lift, reply);
  }
  if (command.is('G', 11)) {
    if (!std::exchange(retracted_, false)) return Outcome::done;
    return std::exchange(lifted_, false) ? begin(Part::lower, Part::recover, reply)
                                         : begin(Part::recover, Part::none, reply);
  }
  if ((gcode::is_move(command.code) && command.has('Z')) ||
      motion::holds(gcode::homed_axes(command, settings_), motion::axis_z)) {
    lifted_ = false;
  }
  return Outcome::ignored;
}

Outcome Extruder::begin(Part part, Part next, Reply& reply) {
  const settings::Extruder& config = settings_.extruder;
  motion::Move move{toolpath_.position()};
  if (part == Part::lift || part == Part::lower) {
    move.end[motion::axis_z] += part == Part::lift ? config.zlift_mm : -config.zlift_mm;
    move.feed_mm_s = config.zlift_speed_mm_s;
    move.rapid = true;
  } else {
    const bool back = part == Part::retract;
    const float length_mm =
        back ? -config.retract_length_mm : config.retract_length_mm + config.recover_length_mm;
    move.end[axis_e] += whole_steps(length_mm) / settings_.motors[axis_e].steps_per_mm;
    move.feed_mm_s = back ? config.retract_speed_mm_s : config.recover_speed_mm_s;
  }
  toolpath_.begin(move);
  next_ = next;
  return resume(reply);
}

Outcome Extruder::resume(Reply& reply) {
  const Outcome outcome = gcode::queue_move(toolpath_, reply);
  if (outcome != Outcome::done || next_ == Part::none) return outcome;
  return begin(next_, Part::none, reply);
}

queue::Packet Extruder::follow(const motion::Segment& segment) const {
  if (segment.steps[axis_e] == 0) return {};
  return extruder_packet(Opcode::follow) << static_cast<std::int16_t>(segment.steps[axis_e]);
}

queue::Packet Extruder::lead(const motion::Segment& segment) const {
  const std::int32_t steps = segment.steps[axis_e];
  if (!segment.solo || segment.steps != motion::Steps{0, 0, 0, steps, 0}) return {};
  const Solo solo = solo_of(steps, segment);
  if (steps == retract_.solo.steps && solo.runs_like(retract_.solo)) {
    return extruder_packet(Opcode::retract);
  }
  if (steps == recover_.solo.steps && solo.runs_like(recover_.solo)) {
    return extruder_packet(Opcode::unretract);
  }
  queue::Packet packet = extruder_packet(Opcode::solo) << static_cast<std::int16_t>(steps);
  if (!solo.runs_like(plain_.solo)) packet << solo.rate_hz;
  if (!solo.accelerates_like(plain_.solo)) packet << solo.acceleration_hz_s;
  return packet;
}

queue::Owner::Start Extruder::start(const queue::Record& record) {
  const auto opcode = record.get<Opcode>();
  Preset move = opcode == Opcode::retract     ? retract_
                : opcode == Opcode::unretract ? recover_
                                              : plain_;
  if (record.length > steps_at) move.solo.steps = record.get<std::int16_t>(steps_at);
  if (record.length > acceleration_at) {
    move.solo.acceleration_hz_s = record.get<float>(acceleration_at);
  }
  if (record.length > rate_at) {
    move.solo.rate_hz = record.get<float>(rate_at);
    move.profile = profile_of(move.solo);
  }
  if (move.solo.steps == 0) return {};
  stepper_.load(move.profile);
  stepper_.add_steps(axis_e, move.solo.steps);
  return {.lead = true};
}

void Extruder::attach(const queue::Record& record) {
  stepper_.add_steps(axis_e, record.get<std::int16_t>(steps_at));
}

}  // namespace stepbench::core::modules
