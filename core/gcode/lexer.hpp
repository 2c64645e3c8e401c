// Reads a line's words: a letter and a number each. Case, blanks and comments do not matter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace stepbench::core::gcode {

// A number has no exponent and is never hexadecimal: G1X1E2 is X1 E2, and G0Y0X10 is Y0 X10.
struct Word {
  char letter = 0;  // in upper case
  bool has_number = false;
  bool negative = false;
  std::uint8_t decimals = 0;
  std::uint64_t digits = 0;

  double value() const;
};

class Lexer {
 public:
  explicit Lexer(std::string_view text) : text_(text) {}

  // False at the line's end, and at what is not G-code.
  bool next(Word& word);
  // Why next() stopped early; empty if it did not.
  std::string_view problem() const { return problem_; }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  void skip_blanks();
  void read_number(Word& word);

  std::string_view text_;
  std::size_t at_ = 0;
  std::string_view problem_;
};

}  // namespace stepbench::core::gcode
