#include "harness/job/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "harness/job/limits.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness::gcode {
namespace {

constexpr std::string_view post_plain_moves = "have the CAM program write plain moves";

// Comments may nest. One that is never closed ends at its first ")", or else with the line.
std::size_t comment_length(std::string_view text) {
  std::size_t depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '(') ++depth;
    if (text[i] == ')' && --depth == 0) return i + 1;
    if (depth > max_command_words) break;
  }
  return std::min(text.find(')'), text.size() - 1) + 1;
}

std::string_view skip_comments(std::string_view text) {
  while (!(text = skip_blanks(text)).empty()) {
    if (text.front() == ';') return {};
    if (text.front() != '(') break;
    text.remove_prefix(comment_length(text));
  }
  return text;
}

std::string_view skip_digits(std::string_view text) {
  while (!text.empty() && is_ascii_digit(text.front())) text.remove_prefix(1);
  return text;
}

std::string_view first_token(std::string_view text) {
  return text.substr(0, text.find_first_of(" \t;("));
}

bool spells_no_number(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::string start = upper_case(text.substr(0, 3));
  return start == "NAN" || start == "INF";
}

std::string problem_at(std::string_view text) {
  const std::string quoted = in_quotes(first_token(text));
  switch (text.front()) {
    case '#':
    case '[':
      return fmt::format("parameters and expressions ({}) are not supported; {}", quoted,
                         post_plain_moves);
    case '{': return quoted + " is a placeholder that the slicer did not fill in; fix its template";
    default: return quoted + " is not G-code; remove it, or put it behind a \";\"";
  }
}

// Takes the word at the front of `text`, or says what is wrong with it.
std::string take_word(std::string_view& text, Word& word) {
  const std::string_view whole = text;
  word.letter = to_ascii_upper(text.front());
  const std::string_view number = skip_blanks(text.substr(1));
  std::size_t length = number.starts_with('-') || number.starts_with('+') ? 1 : 0;
  while (length < number.size() && (is_ascii_digit(number[length]) || number[length] == '.')) {
    ++length;
  }
  word.number = number.substr(0, length);
  text = length > 0 ? number.substr(length) : text.substr(1);
  const std::string_view next = number.substr(length);
  if (next.starts_with('#') || next.starts_with('[') || next.starts_with('{')) {
    return problem_at(next);
  }
  if (next.size() > 1 && next[0] == ',' && is_ascii_digit(next[1])) {
    const std::string_view written =
        whole.substr(0, whole.size() - skip_digits(next.substr(1)).size());
    return in_quotes(written) + " has a decimal comma; write a decimal point";
  }
  if (length == 0 && !spells_no_number(number)) return {};
  const std::optional<double> value = parse_number(word.number);
  if (!value) return why_not_a_number(first_token(whole));
  if (std::abs(*value) >= max_gcode_number) {
    return fmt::format("{} is too large; numbers must be under {:.0f}", in_quotes(word.text()),
                       max_gcode_number);
  }
  word.value = *value;
  return {};
}

bool is_name_character(char c) { return is_ascii_letter(c) || is_ascii_digit(c) || c == '_'; }

// Words are a letter and a number, so two letters in a row start a name.
bool starts_with_name(std::string_view text) {
  if (text.find_first_of("$@_?!~") == 0) return true;
  return text.size() > 1 && is_ascii_letter(text[0]) &&
         (is_ascii_letter(text[1]) || text[1] == '_') && !spells_no_number(text.substr(1));
}

std::string read_name(std::string_view text) {
  constexpr std::size_t longest_name = 60;
  constexpr std::array<std::string_view, 10> control{"IF",  "ELSE", "ELIF", "WHILE", "GOTO",
                                                     "END", "DO",   "CALL", "SUB",   "REPEAT"};
  constexpr std::array<std::string_view, 5> moving{"$J", "SET_GCODE_OFFSET", "FORCE_MOVE",
                                                   "SET_KINEMATIC_POSITION", "MANUAL_STEPPER"};
  const std::string_view rest(std::find_if_not(text.begin() + 1, text.end(), is_name_character),
                              text.end());
  std::string name = upper_case(text.substr(0, std::min(text.size() - rest.size(), longest_name)));
  const std::string stem = name.substr(0, name.find_first_of("0123456789"));
  if (std::ranges::find(control, stem) != control.end()) {
    throw Refusal(
        fmt::format("loops and branches ({}) are not supported; {}", stem, post_plain_moves));
  }
  if (std::ranges::find(moving, name) != moving.end()) {
    throw Refusal(name + " would change the path, and is not supported; use G-code moves");
  }
  // Prose, or a mistyped code such as "GO X10", must not pass as a macro.
  const std::string_view arguments = skip_comments(rest);
  const bool is_macro = !is_ascii_letter(name.front()) || name.find('_') != std::string::npos ||
                        (arguments.empty() && stem == name) ||
                        first_token(arguments).find('=') != std::string_view::npos;
  if (!is_macro) throw Refusal(problem_at(text));
  return name;
}

// Past what comes before the first word: a tape mark, a block delete and a line number.
std::string_view skip_line_start(std::string_view text) {
  text = skip_comments(text);
  if (text.starts_with('%') || text.starts_with('/')) text = skip_comments(text.substr(1));
  if (text.size() > 1 && to_ascii_upper(text[0]) == 'N' && is_ascii_digit(text[1])) {
    text = skip_comments(skip_digits(text.substr(1)));
  }
  return text;
}

}  // namespace

void lex_line(std::string_view text, LexedLine& line) {
  line.words.clear();
  line.problem.clear();
  line.name.clear();
  text = skip_line_start(text);
  if (text.empty()) return;
  if (to_ascii_upper(text.front()) == 'O' && !starts_with_name(text.substr(0, 2))) {
    if (!skip_comments(skip_digits(text.substr(1))).empty()) {
      throw Refusal(fmt::format("subroutines and loops ({}) are not supported; {}",
                                in_quotes(first_token(text)), post_plain_moves));
    }
    line.name = "O";
    return;
  }
  if (starts_with_name(text.substr(0, 5))) {
    line.name = read_name(text);
    return;
  }
  for (bool spaced = true; !text.empty();) {
    if (text.front() == '*' && skip_comments(skip_digits(text.substr(1))).empty()) return;
    Word word{.spaced = spaced};
    line.problem = is_ascii_letter(text.front()) ? take_word(text, word) : problem_at(text);
    if (line.words.size() == max_command_words) {
      line.problem = fmt::format("a line can have at most {} words", max_command_words);
    }
    if (!line.problem.empty()) return;
    line.words.push_back(word);
    const std::size_t before = text.size();
    text = skip_comments(text);
    spaced = text.size() != before;
  }
}

}  // namespace stepbench::harness::gcode
