// What each G and M code is to a machine: carried out, skipped or refused.
#pragma once

#include <string>
#include <string_view>

#include "harness/config/machine.hpp"
#include "harness/job/lexer.hpp"

namespace stepbench::harness::gcode {

struct Code {
  char letter = 0;
  int number = 0;
  int subcode = 0;

  bool operator==(const Code&) const = default;
  bool is(const core::settings::Code& other) const {
    return letter == other.letter && number == other.number && subcode == other.subcode;
  }
  // "G1", "M203.1".
  std::string name() const;
};

// Throws Refusal if the word's number is none that a code can have.
Code code_of(const Word& word);

// In the order in which the codes of one line act; see stage_of().
enum class Operation {
  skip,
  plane,
  units,
  work_offset,
  distance_mode,
  extruder_mode,
  path_mode,
  feed_mode,

  loose_words,  // F and S that no code has taken

  send_only,  // the firmware's business, or only a switch's
  tool_on,
  tool_off,
  beep,
  heater,
  motor_power,
  steps_per_mm,
  speed_limits,
  acceleration,
  corners,
  speed_factor,
  flow_factor,
  halt,

  dwell,

  retract_or_offset,
  recover,
  home,
  park,
  set_position,
  machine_coordinates,

  move,

  report_position,
  drain,
  end_program,
};

// Codes of one stage act in the order in which they are written.
int stage_of(Operation operation);

// Which of the words after a code are its own.
enum class Reach {
  taken,      // only those that it takes: in "M8 X5", X is a move
  all,        // all up to the next code: in "M201 X5", X is no move
  free_text,  // the rest of the line
};

struct Rule {
  Operation operation = Operation::skip;
  std::string_view takes;  // letters
  Reach reach = Reach::taken;
};

// Throws Refusal for a code that would change the path in a way that the bench lacks.
Rule rule_for(const Code& code, const Machine& machine);

}  // namespace stepbench::harness::gcode
