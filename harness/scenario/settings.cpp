#include "harness/scenario/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <system_error>

#include "harness/text/words.hpp"

namespace stepbench::harness::scenario_file {
namespace {

std::string trimmed(std::string_view text) {
  text = skip_blanks(text);
  return std::string(text.substr(0, text.find_last_not_of(" \t") + 1));
}

// "link.baud" is in the table "link.".
std::string table_of(const std::string& key) { return key.substr(0, key.rfind('.') + 1); }

void mark_as_override(Setting& setting, const Origin& origin) {
  setting.origin = origin;
  setting.overrides = true;
  for (Setting& item : setting.items) mark_as_override(item, origin);
}

}  // namespace

void Setting::fail(const std::string& cause) const { origin.fail(key + ' ' + cause); }

double Setting::number(double least, double most) const {
  if (type == Type::list || type == Type::empty_table) fail("must be a number");
  const std::optional<double> parsed = parse_number(value);
  if (!parsed) fail(why_not_a_number(value));
  if (*parsed < least || *parsed > most) {
    fail(fmt::format("is {}, and must be from {} to {}", value, least, most));
  }
  return *parsed;
}

std::uint64_t Setting::whole(std::uint64_t least, std::uint64_t most) const {
  std::uint64_t exact = 0;
  const char* const end = value.data() + value.size();
  const auto [stop, error] = std::from_chars(value.data(), end, exact);
  if (error == std::errc{} && stop == end && exact >= least && exact <= most) return exact;
  constexpr double highest_exact = 9e15;
  const double parsed =
      number(static_cast<double>(least), std::min(static_cast<double>(most), highest_exact));
  if (parsed != std::floor(parsed)) fail("is " + value + ", and must be a whole number");
  return static_cast<std::uint64_t>(parsed);
}

bool Setting::flag() const {
  if (value == "true" || value == "1") return true;
  if (value != "false" && value != "0") fail("must be true or false");
  return false;
}

const std::string& Setting::text() const {
  if (type != Type::text && type != Type::untyped) fail("must be text, in quotes");
  return value;
}

std::size_t Setting::choice(const std::vector<std::string>& words) const {
  const auto found = std::ranges::find(words, text());
  if (found == words.end())
    fail("cannot be " + in_quotes(value) + "; " + suggestion_for(value, words));
  return static_cast<std::size_t>(found - words.begin());
}

std::vector<Setting> Setting::list() const {
  if (type == Type::list) return items;
  if (type != Type::untyped) return {*this};
  std::string_view rest = value;
  if (rest.starts_with('[') && rest.ends_with(']')) rest = rest.substr(1, rest.size() - 2);
  std::vector<Setting> parts;
  while (!rest.empty()) {
    const std::size_t comma = std::min(rest.find(','), rest.size());
    parts.push_back({.key = key, .value = trimmed(rest.substr(0, comma)), .origin = origin});
    rest.remove_prefix(std::min(comma + 1, rest.size()));
  }
  return parts;
}

std::filesystem::path Setting::path() const {
  if (text().empty()) fail("is empty; give the path of a file");
  return folder / value;
}

std::filesystem::path Setting::existing_file() const {
  std::filesystem::path file = path();
  std::error_code error;
  if (!std::filesystem::exists(file, error)) {
    fail(fmt::format("{} was not found: there is no file \"{}\"{}", in_quotes(value), file.string(),
                     overrides ? "" : "; paths are relative to the scenario"));
  }
  return file;
}

void Settings::read_toml(std::string_view text, const std::filesystem::path& path) {
  for (Setting& setting : flatten_toml(text, path.string())) {
    // A quoted and a dotted key can be the same key.
    if (std::ranges::find(settings_, setting.key, &Setting::key) != settings_.end()) {
      setting.fail("is given twice; keep one");
    }
    setting.folder = path.parent_path();
    settings_.push_back(std::move(setting));
  }
}

void Settings::read_override(const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string key = trimmed(assignment.substr(0, equals));
  const Origin origin{"--set " + key};
  if (equals == std::string::npos || key.empty()) {
    origin.fail("needs a key and a value, as in --set host.capacity=2");
  }
  const std::string value = trimmed(assignment.substr(equals + 1));
  std::vector<Setting> given{{.key = key, .value = value}};
  const bool is_toml = value.find_first_of("\"'{") == 0 ||
                       (value.starts_with('[') && value.find_first_of("\"'{") != std::string::npos);
  if (is_toml) {
    given = flatten_toml("value = " + value, origin.file);
    for (Setting& setting : given) setting.key.replace(0, setting.key.find('.'), key);
  }
  std::erase_if(settings_, [&](const Setting& earlier) {
    return earlier.key == key || earlier.key.starts_with(key + '.');
  });
  for (Setting& setting : given) {
    mark_as_override(setting, origin);
    settings_.push_back(std::move(setting));
  }
}

const Setting* Settings::take(const std::string& key) {
  known_keys_.push_back(key);
  const auto found = std::ranges::find(settings_, key, &Setting::key);
  return found != settings_.end() ? &*found : nullptr;
}

std::vector<const Setting*> Settings::take_all(std::string_view prefix) {
  known_prefixes_.emplace_back(prefix);
  std::vector<const Setting*> found;
  for (const Setting& setting : settings_) {
    if (setting.key.starts_with(prefix)) found.push_back(&setting);
  }
  return found;
}

const Setting* Settings::peek(std::string_view prefix) const {
  const auto found = std::ranges::find_if(
      settings_, [&](const Setting& setting) { return setting.key.starts_with(prefix); });
  return found != settings_.end() ? &*found : nullptr;
}

void Settings::refuse_unknown() const {
  for (const Setting& setting : settings_) {
    const auto covers = [&](const std::string& prefix) { return setting.key.starts_with(prefix); };
    const auto lies_under = [&](const std::string& key) {
      return key.starts_with(setting.key + '.');
    };
    if (std::ranges::find(known_keys_, setting.key) != known_keys_.end() ||
        std::ranges::any_of(known_prefixes_, covers)) {
      continue;
    }
    if (std::ranges::any_of(known_keys_, lies_under) ||
        std::ranges::any_of(known_prefixes_, lies_under)) {
      if (setting.type == Setting::Type::empty_table) continue;
      const bool is_driver = setting.key.starts_with("driver");
      setting.fail(is_driver ? "is a table; set " + setting.key + ".model"
                             : "is a table; set a key in it");
    }
    setting.origin.fail(
        fmt::format("unknown key {}; {}", in_quotes(setting.key), suggestion(setting.key)));
  }
}

std::string Settings::suggestion(const std::string& key) const {
  const std::string table = table_of(key);
  const std::string name = key.substr(table.size());
  std::vector<std::string> neighbours;
  std::vector<std::string> everything = known_keys_;
  std::string elsewhere;
  for (const std::string& known : known_keys_) {
    if (table_of(known) == table) neighbours.push_back(known.substr(table.size()));
    if (elsewhere.empty() && known.substr(table_of(known).size()) == name) elsewhere = known;
  }
  for (const std::string& prefix : known_prefixes_) {
    everything.push_back(prefix + key.substr(key.find('.') + 1));
  }
  std::optional<std::string> nearest = nearest_word(name, neighbours);
  if (nearest) return "did you mean " + in_quotes(table + *nearest) + "?";
  if (neighbours.empty()) nearest = nearest_word(key, everything);
  if (!nearest && !elsewhere.empty()) {
    const bool at_top = table_of(elsewhere).empty();
    return "did you mean " + in_quotes(elsewhere) +
           (at_top ? "? It goes above the first table" : "?");
  }
  if (nearest) return "did you mean " + in_quotes(*nearest) + "?";
  if (table.empty() || neighbours.empty()) {
    return "a machine's settings go under config, and `stepbench new` shows the other keys";
  }
  return suggestion_for(name, neighbours);
}

}  // namespace stepbench::harness::scenario_file
