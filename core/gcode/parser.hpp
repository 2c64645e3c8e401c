// Splits a line into its commands, in the order in which they act.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/gcode/command.hpp"
#include "core/gcode/lexer.hpp"

namespace stepbench::core::gcode {

class Parser {
 public:
  // Returns what is wrong with the line, if anything is. The text must last until the next call.
  std::string_view parse(std::string_view text);
  // False once the line has no more.
  bool next(Command& command);

 private:
  static constexpr std::size_t max_codes = 66;

  struct Entry {
    Code code;
    std::uint8_t place;  // the number of words before it
    std::uint8_t stage;
  };

  std::string_view read_codes();
  std::string_view add_implied_codes();
  void add(Code code, std::size_t place);
  // max_codes if no code takes the word.
  std::size_t owner_of(char letter, std::size_t place) const;

  std::string_view text_;
  std::size_t words_ = 0;
  std::array<Entry, max_codes> codes_{};  // as written, and then those that are implied
  std::size_t count_ = 0;
  std::size_t left_ = 0;
  bool machine_coordinates_ = false;
  std::uint16_t modal_move_ = 0;
};

}  // namespace stepbench::core::gcode
