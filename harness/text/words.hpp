// Reading and quoting the small pieces of users' text, the same in every locale.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stepbench::harness {

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char to_ascii_upper(char c) {
  return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}
constexpr bool is_ascii_letter(char c) {
  return to_ascii_upper(c) >= 'A' && to_ascii_upper(c) <= 'Z';
}

std::string upper_case(std::string_view text);
std::string lower_case(std::string_view text);

// The bytes of the blank at the front, or 0. The no-break spaces of text pasted from a web page
// count as blanks.
std::size_t blank_length(std::string_view text);
std::string_view skip_blanks(std::string_view text);

// The whole text as a finite number.
std::optional<double> parse_number(std::string_view text);
// Whether a digit, a comma and a digit stand in a row.
bool has_decimal_comma(std::string_view text);
// For text that parse_number() refused: the cause, and what to write.
std::string why_not_a_number(std::string_view text);

// In quotes for a message: cut short, and with control characters spelt out.
std::string in_quotes(std::string_view text);

// The candidate that `word` is most likely a slip for, if any is close.
std::optional<std::string> nearest_word(std::string_view word,
                                        const std::vector<std::string>& candidates);
// "did you mean "x"?" if one is close, or else "use one of a, b, c".
std::string suggestion_for(std::string_view word, const std::vector<std::string>& candidates);
// Insertions, deletions, changes and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view from, std::string_view to);

}  // namespace stepbench::harness
