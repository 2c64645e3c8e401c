// A scenario as a flat list of dotted keys, from its TOML and from overrides alike.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "harness/text/origin.hpp"

namespace stepbench::harness::scenario_file {

struct Setting {
  // An override's value has no type: it is read as whatever its key takes.
  enum class Type { untyped, text, number, flag, list, empty_table };

  std::string key;  // "driver.X.model"; the second event's are "event.2.do" and so on
  Type type = Type::untyped;
  std::string value;  // a number as it is written, so that pin 2.10 is not pin 2.1
  std::vector<Setting> items;
  Origin origin;
  std::filesystem::path folder;  // that paths are relative to
  std::size_t lines_before = 0;  // of the file, ahead of a text's first line
  bool overrides = false;
  bool in_braces = false;

  // All of these throw InputError, which names the key and its line.
  [[noreturn]] void fail(const std::string& cause) const;
  double number(double least, double most) const;
  std::uint64_t whole(std::uint64_t least, std::uint64_t most) const;
  bool flag() const;
  const std::string& text() const;
  // The index of the value among `words`.
  std::size_t choice(const std::vector<std::string>& words) const;
  // One value stands for a list of one; an override's is split at commas.
  std::vector<Setting> list() const;
  std::filesystem::path path() const;
  std::filesystem::path existing_file() const;
};

class Settings {
 public:
  // Both throw InputError.
  void read_toml(std::string_view text, const std::filesystem::path& path);
  void read_override(const std::string& assignment);

  // Null if the key is not set. Asking makes the key a known one.
  const Setting* take(const std::string& key);
  // All the keys that start with `prefix`, in the order of the input.
  std::vector<const Setting*> take_all(std::string_view prefix);
  // The first key that starts with `prefix`, left untaken.
  const Setting* peek(std::string_view prefix) const;
  // Throws InputError for the first key that nothing took, with the nearest known one.
  void refuse_unknown() const;

  // These leave `value` as it is if the key is not set.
  template <class T>
  void number(const std::string& key, T& value, double least, double most) {
    if (const Setting* setting = take(key)) value = setting->number(least, most);
  }
  template <class T>
  void whole(const std::string& key, T& value, std::uint64_t least, std::uint64_t most) {
    if (const Setting* setting = take(key)) value = setting->whole(least, most);
  }
  template <class Enum>
  void choice(const std::string& key, Enum& value, const std::vector<std::string>& words) {
    if (const Setting* setting = take(key)) value = static_cast<Enum>(setting->choice(words));
  }

 private:
  std::string suggestion(const std::string& key) const;

  std::vector<Setting> settings_;
  std::vector<std::string> known_keys_;
  std::vector<std::string> known_prefixes_;
};

// The keys of a TOML document, in the order of their lines. Throws InputError.
std::vector<Setting> flatten_toml(std::string_view text, const std::string& name);

}  // namespace stepbench::harness::scenario_file
