// Cuts a line of G-code into its words.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace stepbench::harness::gcode {

// Why a line cannot run. The interpreter adds the file and the line.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Word {
  char letter = 0;          // upper case
  bool spaced = false;      // it does not touch the word before it
  std::string_view number;  // as written; empty for a bare letter
  double value = 0;

  std::string text() const { return letter + std::string(number); }
};

struct LexedLine {
  std::vector<Word> words;
  // What stopped the reading after these words, if anything did. It need not be an error, since
  // some codes are followed by free text.
  std::string problem;
  // Instead of words, in upper case: "$H", or the name of a macro.
  std::string name;
};

// Reuses the storage of `line`, whose words point into `text`. Throws Refusal.
void lex_line(std::string_view text, LexedLine& line);

}  // namespace stepbench::harness::gcode
