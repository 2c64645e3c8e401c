// The keys and values of a Smoothieware config file, each with the place that it came from.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "harness/text/origin.hpp"

namespace stepbench::harness {

class Config {
 public:
  struct Entry {
    std::string key;
    std::string value;
    Origin origin;
    bool used = false;
    bool digits_follow = false;  // after a blank, as in "30 000"
  };

  // Reads a file and those that it includes. Throws InputError.
  static Config load(const std::filesystem::path& path);
  // As load(), for text that has no folder, and so can include nothing.
  static Config parse(std::string_view text, const std::string& name);

  // The last value of a key wins. Throws InputError if a config file could not hold it.
  void set(const std::string& key, const std::string& value, const Origin& origin);
  // Null if the key is not set. Marks it as used.
  const Entry* use(std::string_view key);

  // In the order in which the keys first came.
  const std::vector<Entry>& entries() const { return entries_; }
  // The keys that the bench passed over.
  std::vector<std::string> unused_keys() const;
  // The keys that the bench looked for, set or not.
  std::vector<std::string> known_keys() const { return {asked_.begin(), asked_.end()}; }
  // One file in Smoothieware's format, with includes and overrides merged.
  std::string text() const;

  std::string name;

 private:
  class Loader;

  Entry& store(const std::string& key, const std::string& value, const Origin& origin);

  std::set<std::string> asked_;
  std::vector<Entry> entries_;
  std::map<std::string, std::size_t, std::less<>> index_;
};

}  // namespace stepbench::harness
