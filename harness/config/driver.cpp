#include "harness/config/driver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "harness/config/builtin.hpp"
#include "harness/text/line_reader.hpp"
#include "harness/text/origin.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

std::string_view take_profile_word(std::string_view& text) {
  text = skip_blanks(text);
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = skip_blanks(text.substr(word.size()));
  return word;
}

// "step_high_ns 1000 second-hand: ...": a key, its figure or `unknown`, and the figure's source.
void read_profile_line(std::string_view line, const Origin& origin, Driver& driver) {
  const std::string_view key = take_profile_word(line);
  if (key.empty() || key.starts_with('#')) return;
  if (key == "description") {
    driver.description = line;
    return;
  }
  const std::string_view value = take_profile_word(line);
  if (key == "version") {
    if (value != "1") origin.fail("this stepbench reads driver profiles of version 1");
    return;
  }
  const auto* figure = std::ranges::find(driver_figures, key, &DriverFigure::key);
  if (key == "active_edge") {
    if (value != "rising" && value != "falling") origin.fail("active_edge is rising or falling");
    driver.active_edge = value == "rising" ? ActiveEdge::rising : ActiveEdge::falling;
  } else if (figure == driver_figures.end()) {
    std::vector<std::string> keys{"version", "description", "active_edge"};
    for (const DriverFigure& known : driver_figures) keys.emplace_back(known.key);
    origin.fail(fmt::format("unknown key {}; {}", in_quotes(key), suggestion_for(key, keys)));
  } else if (value != "unknown") {
    const std::optional<double> ns = parse_number(value);
    if (!ns) origin.fail(why_not_a_number(value));
    if (*ns < 0 || *ns > max_driver_ns) {
      origin.fail(fmt::format("{} must be from 0 to {}", key, max_driver_ns));
    }
    driver.*figure->member = *ns;
  }
  driver.sources.push_back(fmt::format("{} {}: {}", key, value, line));
}

}  // namespace

std::vector<std::string> builtin_drivers() { return driver_folder.names(); }

Driver load_driver(const std::string& model) {
  std::filesystem::path path = model;
  if (path.extension() != driver_folder.extension) {
    if (!driver_folder.has(lower_case(model))) {
      throw InputError(model, 0,
                       "is not a built-in driver; " + suggestion_for(model, builtin_drivers()));
    }
    path = driver_folder.path_of(lower_case(model));
  }
  constexpr std::uint32_t max_profile_lines = 1000;
  Driver driver{.model = path.stem().string()};
  LineReader lines(path);
  while (const auto line = lines.next()) {
    const Origin origin{lines.name(), lines.number()};
    if (lines.number() > max_profile_lines) origin.fail("is too long to be a driver profile");
    read_profile_line(*line, origin, driver);
  }
  if (driver.sources.empty()) throw InputError(lines.name(), 0, "holds no figure of a driver");
  return driver;
}

}  // namespace stepbench::harness
