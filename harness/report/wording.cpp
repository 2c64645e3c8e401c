#include "harness/report/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace stepbench::harness {
namespace {

constexpr std::string_view replacement_character = "\xEF\xBF\xBD";

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

// The bytes of the character that starts the text; 0 if it is malformed or a control.
std::size_t printable_length(std::string_view text) {
  const auto first = static_cast<unsigned char>(text.front());
  if (first < 0x80) return (first >= ' ' && first != 0x7F) || first == '\t' || first == '\n';
  const auto length = static_cast<std::size_t>(std::countl_one(first));
  if (length < 2 || length > 4 || text.size() < length) return 0;
  char32_t code = first & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!is_continuation(byte)) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  // Below these are overlong forms and, for two bytes, the C1 controls.
  constexpr std::array<char32_t, 5> lowest{0, 0, 0xA0, 0x800, 0x1'0000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  const bool no_character = code == 0xFFFE || code == 0xFFFF || code > 0x10'FFFF;
  return code < lowest[length] || surrogate || no_character ? 0 : length;
}

std::size_t width_of(const std::string& cell) {
  return cell.size() - std::ranges::count_if(cell, is_continuation);
}

}  // namespace

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string signed_with_commas(std::int64_t number) {
  const auto bits = static_cast<std::uint64_t>(number);
  return number < 0 ? fmt::format("-{}", with_commas(-bits)) : with_commas(bits);
}

std::string short_time(double nanoseconds) {
  const double size = std::abs(nanoseconds);
  if (size < 1e3) return fmt::format("{:.0f} ns", nanoseconds);
  if (size < 1e6) return fmt::format("{:.2f} us", nanoseconds / 1e3);
  if (size < 1e9) return fmt::format("{:.2f} ms", nanoseconds / 1e6);
  return fmt::format("{:.2f} s", nanoseconds / 1e9);
}

std::string long_time(double seconds) {
  if (seconds < 120) return fmt::format("{:.3f} s", seconds);
  const long long whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{:.2f} s ({} min {} s)", seconds, whole / 60, whole % 60);
  return fmt::format("{:.2f} s ({} h {} min)", seconds, whole / 3600, whole % 3600 / 60);
}

std::string printable(std::string_view text) {
  std::string clean;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    clean += length == 0 ? replacement_character : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return clean;
}

std::string text_table(const std::vector<TextRow>& rows, std::string_view indent) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width_of(row[i]));
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line(indent);
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t padding = widths[i] - width_of(row[i]);
      if (i > 0) line.append(padding + 2, ' ');
      line += row[i];
      if (i == 0) line.append(padding, ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

}  // namespace stepbench::harness
