#include "cli/commands/variation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/report/wording.hpp"
#include "harness/text/origin.hpp"
#include "harness/text/words.hpp"

namespace stepbench::cli {
namespace {

[[noreturn]] void refuse_sweep_size(const harness::Origin& origin) {
  origin.fail(fmt::format("a sweep has at most {} cases; vary fewer values",
                          harness::with_commas(max_sweep_cases)));
}

std::string without_outer_blanks(std::string_view text) {
  text = harness::skip_blanks(text);
  return std::string(text.substr(0, text.find_last_not_of(' ') + 1));
}

// A comma in quotes or brackets belongs to its value.
std::vector<std::string> split_values(std::string_view list) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool quoted = false;
  for (const char letter : list) {
    if (letter == '"') quoted = !quoted;
    if (!quoted && (letter == '[' || letter == '{')) ++depth;
    if (!quoted && (letter == ']' || letter == '}')) --depth;
    if (letter == ',' && depth == 0 && !quoted) {
      values.emplace_back();
    } else {
      values.back() += letter;
    }
  }
  return values;
}

// False if the text is no range, as the path "../a.bin" is not.
bool add_range(std::vector<std::string>& values, std::string_view text,
               const harness::Origin& origin) {
  const std::size_t dots = text.find("..");
  if (dots == std::string_view::npos) return false;
  const std::string_view rest = text.substr(dots + 2);
  const std::size_t colon = rest.find(':');
  const auto first = harness::parse_number(text.substr(0, dots));
  const auto last = harness::parse_number(rest.substr(0, colon));
  if (!first || !last) return false;
  const auto step =
      colon == std::string_view::npos ? 1.0 : harness::parse_number(rest.substr(colon + 1));
  if (!step || *step <= 0 || *last < *first) {
    origin.fail("write a range upwards, as FIRST..LAST or FIRST..LAST:STEP");
  }
  constexpr double rounding = 1e-9;
  const double steps = (*last - *first) / *step + rounding;
  if (steps + static_cast<double>(values.size()) > max_sweep_cases) refuse_sweep_size(origin);
  for (int i = 0; i <= steps; ++i) values.push_back(fmt::format("{:.12g}", *first + i * *step));
  return true;
}

Variation parse_variation(std::string_view text) {
  const std::size_t equals = text.find('=');
  Variation variation{without_outer_blanks(text.substr(0, equals))};
  const harness::Origin origin{"--vary " + variation.key};
  if (equals == std::string_view::npos || variation.key.empty()) {
    origin.fail("write KEY=A,B,C, such as host.capacity=1,2,5,8");
  }
  for (const std::string& given : split_values(text.substr(equals + 1))) {
    const std::string value = without_outer_blanks(given);
    if (value.empty()) origin.fail("a value is missing; write KEY=A,B,C");
    if (!add_range(variation.values, value, origin)) variation.values.push_back(value);
  }
  return variation;
}

}  // namespace

std::vector<Variation> parse_variations(const std::vector<std::string>& texts) {
  std::vector<Variation> variations;
  for (const std::string& text : texts) {
    Variation variation = parse_variation(text);
    if (std::ranges::count(variations, variation.key, &Variation::key) > 0) {
      throw harness::InputError("--vary " + variation.key, 0,
                                "the key is varied twice; give all its values in one list");
    }
    variations.push_back(std::move(variation));
  }
  return variations;
}

std::vector<Case> combine(std::vector<Case> cases, const std::vector<Variation>& variations) {
  for (const auto& [key, values] : variations) {
    if (cases.size() * values.size() > max_sweep_cases) refuse_sweep_size({"--vary " + key});
    std::vector<Case> combined;
    for (const Case& base : cases) {
      for (const std::string& value : values) {
        Case& one = combined.emplace_back(base);
        one.varied[key] = value;
        one.options.sets.push_back(fmt::format("{}={}", key, value));
      }
    }
    cases = std::move(combined);
  }
  return cases;
}

}  // namespace stepbench::cli
