#include "core/link/plain_lines.hpp"

#include <algorithm>
#include <optional>

#include "core/link/inbox.hpp"
#include "core/link/wire.hpp"

namespace stepbench::core::link {
namespace {

void skip_blanks(std::string_view& text) {
  while (text.starts_with(' ') || text.starts_with('\t')) text.remove_prefix(1);
}

// Takes `letter` and a whole number off the front, if both are there.
std::optional<std::uint32_t> take_word(std::string_view& text, char letter) {
  skip_blanks(text);
  if (!text.starts_with(letter)) return std::nullopt;
  const std::size_t first_digit = text.size() > 1 && text[1] == '-' ? 2 : 1;
  std::size_t end = first_digit;
  while (end < text.size() && text[end] >= '0' && text[end] <= '9') ++end;
  if (end == first_digit) return std::nullopt;
  const std::uint32_t value = wire::Fields({text.data() + 1, end - 1}).number();
  text.remove_prefix(end);
  skip_blanks(text);
  return value;
}

}  // namespace

bool PlainLines::renumbers(std::string_view line) {
  if (take_word(line, 'M') != 110U) return false;
  last_ = take_word(line, 'N').value_or(last_);
  return true;
}

PlainLines::Verdict PlainLines::check(std::string_view& line) {
  const bool has_gap = std::ranges::find(line, Inbox::gap) != line.end();
  const char* start = line.data();
  const std::optional<std::uint32_t> number = take_word(line, 'N');
  if (has_gap) return number ? Verdict::resend : Verdict::damaged;

  // A star in a comment is a checksum only if the line ends in that number.
  const auto last_star = std::find(line.rbegin(), line.rend(), '*');
  if (last_star != line.rend()) {
    const char* star = &*last_star;
    std::string_view tail(star, line.data() + line.size());
    const std::string_view body(line.data(), star);
    const bool in_comment = std::ranges::any_of(body, [](char c) { return c == ';' || c == '('; });
    const std::optional<std::uint32_t> sum = take_word(tail, '*');
    if (!in_comment || (number && sum && tail.empty())) {
      if (!number || sum != wire::xor_of({start, star})) return Verdict::resend;
      line = body;
    }
  }

  if (number) {
    std::string_view code = line;
    if (*number != last_ + 1 && take_word(code, 'M') != 110U) return Verdict::resend;
    last_ = *number;
    numbered_ = true;
  }
  return line.empty() || renumbers(line) ? Verdict::nothing : Verdict::run;
}

}  // namespace stepbench::core::link
