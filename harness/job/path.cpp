#include "harness/job/path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "harness/job/limits.hpp"

namespace stepbench::harness::gcode {
namespace {

constexpr double no_distance_mm = 1e-5;
constexpr double full_turn = 2 * std::numbers::pi;

// CAM programs round each number by itself, so an arc never quite fits its ends.
double radius_tolerance_mm(double radius_mm) { return 0.05 + 0.001 * radius_mm; }

void place_centre_by_radius(Arc& arc, const Move& move, double radius_mm, bool clockwise) {
  const double along_first = move.end[arc.first] - move.start[arc.first];
  const double along_second = move.end[arc.second] - move.start[arc.second];
  const double chord_mm = std::hypot(along_first, along_second);
  if (chord_mm < no_distance_mm) {
    throw Refusal("R cannot describe a full circle; give its centre with I, J and K");
  }
  if (chord_mm / 2 - std::abs(radius_mm) > radius_tolerance_mm(std::abs(radius_mm))) {
    throw Refusal(
        fmt::format("the arc's ends are {:.3f} mm apart, too far for a radius of {:.3f} mm",
                    chord_mm, std::abs(radius_mm)));
  }
  const double height_mm =
      std::sqrt(std::max(0.0, radius_mm * radius_mm - chord_mm * chord_mm / 4));
  const double leftward = (clockwise == (radius_mm < 0) ? height_mm : -height_mm) / chord_mm;
  arc.centre_first = move.start[arc.first] + along_first / 2 - along_second * leftward;
  arc.centre_second = move.start[arc.second] + along_second / 2 + along_first * leftward;
}

double path_length_mm(const Move& move) {
  double squared = 0;
  for (const std::size_t axis : {motor_x, motor_y, motor_z}) {
    if (move.arc && (axis == move.arc->first || axis == move.arc->second)) continue;
    squared += (move.end[axis] - move.start[axis]) * (move.end[axis] - move.start[axis]);
  }
  if (move.arc) {
    const Arc& arc = *move.arc;
    const double around = arc.sweep * (arc.start_radius_mm + arc.end_radius_mm) / 2;
    const double outward = arc.end_radius_mm - arc.start_radius_mm;
    squared += around * around + outward * outward;
  }
  return std::sqrt(squared);
}

std::uint32_t count_pieces(const Move& move) {
  const Geometry& geometry = move.settings->geometry;
  double cuts = 1;
  if (geometry.delta_segments_per_second > 0) {
    cuts = geometry.delta_segments_per_second * move.length_mm / move.feed_mm_s;
  } else if (geometry.line_segment_mm > 0) {
    cuts = move.length_mm / geometry.line_segment_mm;
  }
  cuts = std::clamp<double>(cuts, 1, max_move_pieces);
  if (move.arc) {
    const double error = std::min(1.0, geometry.max_arc_error_mm / move.arc->start_radius_mm);
    cuts = std::max(cuts, std::abs(move.arc->sweep) / (2 * std::acos(1 - error)));
    if (cuts > max_move_pieces) {
      throw Refusal(fmt::format("the arc needs over {} chords; split it, or raise mm_max_arc_error",
                                max_move_pieces));
    }
  }
  return static_cast<std::uint32_t>(std::ceil(cuts));
}

}  // namespace

double radius_miss_mm(const Arc& arc) {
  return std::abs(arc.end_radius_mm - arc.start_radius_mm) -
         radius_tolerance_mm(arc.start_radius_mm);
}

Arc arc_of(const Command& command, const Move& move, int plane, double unit_mm) {
  const std::size_t first = plane == 17 ? motor_x : plane == 18 ? motor_z : motor_y;
  Arc arc{.first = first, .second = (first + 1) % 3};
  const bool clockwise = command.code.number == 2;
  const char first_letter = "IJK"[arc.first];
  const char second_letter = "IJK"[arc.second];
  if (const auto radius = command.number('R')) {
    place_centre_by_radius(arc, move, *radius * unit_mm, clockwise);
  } else {
    arc.centre_first = move.start[arc.first] + command.number(first_letter).value_or(0) * unit_mm;
    arc.centre_second =
        move.start[arc.second] + command.number(second_letter).value_or(0) * unit_mm;
  }
  const double start_first = move.start[arc.first] - arc.centre_first;
  const double start_second = move.start[arc.second] - arc.centre_second;
  const double end_first = move.end[arc.first] - arc.centre_first;
  const double end_second = move.end[arc.second] - arc.centre_second;
  arc.start_radius_mm = std::hypot(start_first, start_second);
  arc.end_radius_mm = std::hypot(end_first, end_second);
  if (arc.start_radius_mm < no_distance_mm) {
    throw Refusal(fmt::format("the arc has no radius; in plane G{} give {} and {}, or R", plane,
                              first_letter, second_letter));
  }
  // Jobs in real use have arcs that miss by some percent, and firmware runs them.
  constexpr double worst_miss = 0.1;
  if (radius_miss_mm(arc) > worst_miss * arc.start_radius_mm) {
    throw Refusal(
        fmt::format("the arc starts {:.3f} mm from its centre and ends {:.3f} mm from it; "
                    "I, J and K must be relative to the start",
                    arc.start_radius_mm, arc.end_radius_mm));
  }
  const double turns = command.number('P').value_or(1);
  if (turns < 1 || turns != std::floor(turns)) {
    throw Refusal("an arc's P is its number of turns, and must be a whole number from 1");
  }
  arc.start_angle = std::atan2(start_second, start_first);
  const double sign = clockwise ? -1 : 1;
  double angle = sign * std::atan2(start_first * end_second - start_second * end_first,
                                   start_first * end_first + start_second * end_second);
  if (std::hypot(end_first - start_first, end_second - start_second) < no_distance_mm) angle = 0;
  if (angle <= 0) angle += full_turn;
  arc.sweep = sign * (angle + (turns - 1) * full_turn);
  return arc;
}

void require_in_reach(const MotionSettings& settings, const Position& position) {
  const PerMotor<double> actuators = settings.kinematics.to_actuators(position);
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    if (std::isnan(actuators[motor])) {
      throw Refusal(
          fmt::format("X{:.3f} Y{:.3f} is out of the delta's reach; its X0 Y0 is the "
                      "middle of the bed",
                      position[motor_x], position[motor_y]));
    }
    if (std::abs(actuators[motor] * settings.steps_per_mm[motor]) > max_position_steps) {
      throw Refusal(fmt::format("{} would be more than {:.0f} steps from zero", motor_names[motor],
                                max_position_steps));
    }
  }
}

bool complete_move(Move& move) {
  const MotionSettings& settings = *move.settings;
  require_in_reach(settings, move.end);
  move.end_steps = settings.steps_at(move.end);
  bool makes_steps = move.end_steps != move.start_steps;
  if (!makes_steps && !move.arc) return false;

  move.length_mm = path_length_mm(move);
  move.solo = move.length_mm < no_distance_mm && !move.arc;
  if (move.solo) {
    const double others_mm = std::hypot(move.end[motor_e] - move.start[motor_e],
                                        move.end[motor_a] - move.start[motor_a]);
    // Even a speck of X, Y or Z can round to a step.
    move.length_mm = std::max(others_mm, no_distance_mm);
  } else {
    move.pieces = count_pieces(move);
  }
  // A delta's reach is convex, so only an arc can leave it on the way. The pieces of a line are
  // all alike unless the machine is a delta.
  const bool alike = !move.arc && settings.geometry.arm_solution != ArmSolution::linear_delta;
  for (std::uint32_t index = 0; index < (alike ? 1 : move.pieces); ++index) {
    const Piece piece = piece_of(move, index);
    move.speed_mm_s = std::max(move.speed_mm_s, piece.speed_mm_s);
    move.acceleration_mm_s2 = std::max(move.acceleration_mm_s2, piece.acceleration_mm_s2);
    if (!move.arc) continue;
    require_in_reach(settings, piece.end);
    makes_steps = makes_steps || settings.steps_at(piece.end) != move.start_steps;
  }
  return makes_steps;
}

}  // namespace stepbench::harness::gcode
