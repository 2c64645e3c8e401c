// The machines and driver profiles that come with the program.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace stepbench::harness {

// A folder under the bundled scenarios/, with a file for each name.
struct BuiltinFolder {
  std::string_view folder;
  std::string_view extension;

  // Sorted.
  std::vector<std::string> names() const;
  bool has(const std::string& name) const;
  std::filesystem::path path_of(const std::string& name) const;
};

inline constexpr BuiltinFolder machine_folder{"machines", ".config"};
inline constexpr BuiltinFolder driver_folder{"drivers", ".driver"};

}  // namespace stepbench::harness
