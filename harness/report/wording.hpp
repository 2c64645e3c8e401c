// Numbers and users' text, made fit to be shown.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stepbench::harness {

// 18204 gives "18,204".
std::string with_commas(std::uint64_t number);
std::string signed_with_commas(std::int64_t number);

// "850 ns", "1.21 us", "8.05 ms" or "2.00 s".
std::string short_time(double nanoseconds);

// "2.034 s", or "1151.74 s (19 min 12 s)".
std::string long_time(double seconds);

// Valid UTF-8 with no control characters but tab and line feed: the others become U+FFFD. Such text
// can neither command a terminal nor break an XML file.
std::string printable(std::string_view text);

// Columns with two spaces between them, the first aligned left and the others right.
using TextRow = std::vector<std::string>;
std::string text_table(const std::vector<TextRow>& rows, std::string_view indent = "");

}  // namespace stepbench::harness
