#include "harness/config/config.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "harness/text/line_reader.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

constexpr std::size_t max_setting_columns = 130;  // Smoothieware cuts its lines here
constexpr std::size_t max_include_depth = 8;
constexpr std::size_t max_included_files = 100;
constexpr std::size_t max_config_keys = 10'000;
constexpr std::size_t max_config_lines = 100'000;

// Takes the word at the front, which ends at a blank or a comment.
std::string_view take_config_word(std::string_view& text) {
  text = skip_blanks(text);
  std::size_t length = 0;
  while (length < text.size() && text[length] != '#' && blank_length(text.substr(length)) == 0) {
    ++length;
  }
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

bool is_one_config_word(std::string_view text) {
  return !take_config_word(text).empty() && text.empty();
}

}  // namespace

class Config::Loader {
 public:
  explicit Loader(Config& config) : config_(config) {}

  void read_file(const std::filesystem::path& path) {
    LineReader lines(path);
    open_files_.push_back(path);
    read(lines);
    open_files_.pop_back();
  }

  void read(LineReader& lines) {
    while (const auto line = lines.next()) {
      const Origin origin{lines.name(), lines.number()};
      if (++lines_read_ > max_config_lines) {
        origin.fail(fmt::format("a config can have at most {} lines", max_config_lines));
      }
      read_line(*line, origin);
    }
  }

 private:
  void read_line(std::string_view line, const Origin& origin) {
    std::string_view rest = line;
    const std::string key(take_config_word(rest));
    const std::string value(take_config_word(rest));
    if (key.empty()) return;
    if (key.find('=') != std::string::npos || value.starts_with('=')) {
      origin.fail("a config has a blank between key and value, and no \"=\": acceleration 3000");
    }
    if (!value.empty() && line.size() - rest.size() > max_setting_columns) {
      origin.fail(
          fmt::format("the value ends past column {}, where Smoothieware cuts the line; "
                      "take out some blanks",
                      max_setting_columns));
    }
    if (key == "include") return include(value, origin);
    rest = skip_blanks(rest);
    config_.store(key, value, origin).digits_follow = !rest.empty() && is_ascii_digit(rest.front());
  }

  void include(const std::string& file, const Origin& origin) {
    if (open_files_.empty()) origin.fail("only a config in a file can include another");
    if (file.empty()) origin.fail("include needs the name of a file");
    // On a board, the first file is at the root of the card.
    constexpr std::string_view card = "/sd/";
    const std::filesystem::path path =
        file.starts_with(card) ? open_files_.front().parent_path() / file.substr(card.size())
                               : open_files_.back().parent_path() / file;
    std::error_code error;
    if (!std::filesystem::is_regular_file(path, error)) {
      origin.fail(fmt::format("cannot include {}: there is no file {}", in_quotes(file),
                              in_quotes(path.string())));
    }
    const auto is_same = [&](const auto& open) { return equivalent(open, path, error); };
    if (std::ranges::any_of(open_files_, is_same)) {
      origin.fail(in_quotes(file) + " includes itself in a loop; remove this line");
    }
    if (open_files_.size() > max_include_depth || ++files_included_ > max_included_files) {
      origin.fail(fmt::format("includes can be {} deep, and {} in all", max_include_depth,
                              max_included_files));
    }
    read_file(path);
  }

  Config& config_;
  std::vector<std::filesystem::path> open_files_;
  std::size_t files_included_ = 0;
  std::size_t lines_read_ = 0;
};

Config Config::load(const std::filesystem::path& path) {
  Config config;
  config.name = path.string();
  Loader(config).read_file(path);
  return config;
}

Config Config::parse(std::string_view text, const std::string& name) {
  Config config;
  config.name = name;
  LineReader lines(text, name);
  Loader(config).read(lines);
  return config;
}

void Config::set(const std::string& key, const std::string& value, const Origin& origin) {
  if (key == "include") origin.fail("include works only in a config file");
  if (!is_one_config_word(key) || !is_one_config_word(value)) {
    origin.fail(fmt::format("{} cannot be set to {}: keys and values are one word each, with no #",
                            in_quotes(key), in_quotes(value)));
  }
  if (key.size() + 1 + value.size() > max_setting_columns) {
    origin.fail(fmt::format("a key and its value must fit in {} columns", max_setting_columns));
  }
  store(key, value, origin);
}

Config::Entry& Config::store(const std::string& key, const std::string& value,
                             const Origin& origin) {
  const auto [place, is_new] = index_.try_emplace(key, entries_.size());
  if (is_new) entries_.emplace_back();
  if (entries_.size() > max_config_keys) {
    origin.fail(fmt::format("a config can have at most {} keys", max_config_keys));
  }
  return entries_[place->second] = {key, value, origin};
}

const Config::Entry* Config::use(std::string_view key) {
  asked_.emplace(key);
  const auto place = index_.find(key);
  if (place == index_.end()) return nullptr;
  entries_[place->second].used = true;
  return &entries_[place->second];
}

std::vector<std::string> Config::unused_keys() const {
  std::vector<std::string> keys;
  for (const Entry& entry : entries_) {
    if (!entry.used) keys.push_back(entry.key);
  }
  return keys;
}

std::string Config::text() const {
  std::string text;
  for (const Entry& entry : entries_) {
    if (!entry.value.empty()) text += entry.key + ' ' + entry.value + '\n';
  }
  return text;
}

}  // namespace stepbench::harness
