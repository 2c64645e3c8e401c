// The geometry of a programmed move.
#pragma once

#include "harness/job/commands.hpp"
#include "harness/job/move.hpp"

namespace stepbench::harness::gcode {

// `plane` is 17, 18 or 19, and `unit_mm` the length of the job's unit. Throws Refusal.
Arc arc_of(const Command& command, const Move& move, int plane, double unit_mm);

// How far an arc's end is off its circle. Above 0 only if rounding does not explain it.
double radius_miss_mm(const Arc& arc);

// Given its ends, arc, feed and settings, works out the rest of a move. Returns whether it makes
// any step. Throws Refusal if the machine cannot go there.
bool complete_move(Move& move);

// Throws Refusal if the arms or the motors' counts do not reach that far.
void require_in_reach(const MotionSettings& settings, const Position& position);

}  // namespace stepbench::harness::gcode
