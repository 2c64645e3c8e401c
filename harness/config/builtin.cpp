#include "harness/config/builtin.hpp"

#include <algorithm>
#include <system_error>

#include "harness/base/error.hpp"
#include "harness/base/paths.hpp"

namespace stepbench::harness {

std::vector<std::string> BuiltinFolder::names() const {
  const std::filesystem::path place = path_of("").parent_path();
  std::error_code error;
  std::vector<std::string> found;
  for (const auto& entry : std::filesystem::directory_iterator(place, error)) {
    if (entry.path().extension() == extension) found.push_back(entry.path().stem().string());
  }
  if (found.empty()) {
    throw InputError(place.string(), 0, "the bundled files are missing; install stepbench again");
  }
  std::ranges::sort(found);
  return found;
}

bool BuiltinFolder::has(const std::string& name) const {
  return std::ranges::binary_search(names(), name);
}

std::filesystem::path BuiltinFolder::path_of(const std::string& name) const {
  return data_dir() / "scenarios" / folder / (name + std::string(extension));
}

}  // namespace stepbench::harness
