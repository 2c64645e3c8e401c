#include "core/gcode/lexer.hpp"

#include <array>

namespace stepbench::core::gcode {
namespace {

constexpr std::uint8_t most_decimals = 18;
// A double holds so many digits exactly, and one division then rounds the number correctly.
constexpr std::uint64_t exact_digits = 900'000'000'000'000;
constexpr std::uint64_t largest_whole = 999'999'999;

constexpr auto powers_of_ten = [] {
  std::array<double, most_decimals + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

constexpr bool is_digit(char character) { return character >= '0' && character <= '9'; }

}  // namespace

double Word::value() const {
  auto size = static_cast<double>(digits);
  if (decimals != 0) size /= powers_of_ten[decimals];
  return negative ? -size : size;
}

bool Lexer::next(Word& word) {
  skip_blanks();
  const char first = peek();
  if (at_ == text_.size() || first == ';' || first == '*') return false;
  word = {.letter = static_cast<char>(first >= 'a' && first <= 'z' ? first - 'a' + 'A' : first)};
  if (word.letter < 'A' || word.letter > 'Z') {
    problem_ = first == ',' ? "a decimal comma; write a point" : "a character that is not G-code";
    return false;
  }
  ++at_;
  skip_blanks();
  read_number(word);
  return problem_.empty();
}

void Lexer::skip_blanks() {
  for (unsigned depth = 0; at_ < text_.size(); ++at_) {
    const char character = peek();
    if (character == '(') {
      ++depth;
    } else if (depth > 0) {
      if (character == ')') --depth;
    } else if (character != ' ' && character != '\t' && character != '%' &&
               (character != '/' || at_ != 0)) {
      return;
    }
  }
}

void Lexer::read_number(Word& word) {
  const bool has_sign = peek() == '-' || peek() == '+';
  if (has_sign) {
    word.negative = peek() == '-';
    ++at_;
    skip_blanks();
  }
  for (; is_digit(peek()); ++at_) {
    word.has_number = true;
    word.digits = word.digits * 10 + (peek() - '0');
    if (word.digits > largest_whole) {
      problem_ = "a number that is too large";
      return;
    }
  }
  if (peek() == '.') {
    for (++at_; is_digit(peek()); ++at_) {
      word.has_number = true;
      if (word.digits >= exact_digits || word.decimals == most_decimals) continue;
      word.digits = word.digits * 10 + (peek() - '0');
      ++word.decimals;
    }
  }
  if (has_sign && !word.has_number) problem_ = "a sign with no number";
}

}  // namespace stepbench::core::gcode
