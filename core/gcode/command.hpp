// One G or M code of a line, with its own words.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/link/settings_block.hpp"

namespace stepbench::core::gcode {

// Its letter is 0 for an F or S that stands alone. `$H` has the letter '$' and the number 'H',
// and `reset` has '$' and 'r'.
using settings::Code;

// A set of the letters A to Z.
using Letters = std::uint32_t;

constexpr Letters letters_of(std::string_view text) {
  Letters letters = 0;
  for (const char letter : text) letters |= 1U << (letter - 'A');
  return letters;
}

constexpr bool is_move(Code code) {
  return code.letter == 'G' && code.number <= 3 && code.subcode == 0;
}

struct Command {
  Code code;
  bool machine_coordinates = false;  // the line has a G53
  Letters letters = 0;
  std::array<double, 26> values;

  bool is(Code other) const { return is(other.letter, other.number, other.subcode); }
  bool is(char letter, unsigned number, unsigned subcode = 0) const {
    return code.letter == letter && code.number == number && code.subcode == subcode;
  }
  bool ends_program() const { return is('M', 2) || is('M', 30); }
  bool starts_tool() const { return is('M', 3) || is('M', 4); }
  bool stops_tool() const { return is('M', 5) || ends_program(); }

  bool has(char letter) const { return (letters >> (letter - 'A') & 1) != 0; }
  bool has_any(std::string_view these) const { return (letters & letters_of(these)) != 0; }
  double get(char letter, double otherwise = 0) const {
    return has(letter) ? values[letter - 'A'] : otherwise;
  }
  float get_float(char letter, float otherwise = 0) const {
    return has(letter) ? static_cast<float>(values[letter - 'A']) : otherwise;
  }
};

}  // namespace stepbench::core::gcode
