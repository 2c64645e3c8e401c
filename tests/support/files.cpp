#include "tests/support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "harness/base/paths.hpp"

namespace stepbench::test {

namespace fs = std::filesystem;

fs::path source_dir() { return fs::canonical(harness::data_dir() / "scenarios").parent_path(); }

std::optional<fs::path> reference_dir() {
  const char* given = std::getenv("STEPBENCH_REFERENCE_DIR");
  const fs::path folder = given != nullptr ? fs::path(given) : source_dir() / ".." / "shared";
  if (!fs::exists(folder / "jobs" / "expected.tsv")) return std::nullopt;
  return fs::canonical(folder);
}

std::optional<fs::path> smoothie_bin() {
  const char* given = std::getenv("STEPBENCH_SMOOTHIE_BIN");
  if (given == nullptr || *given == '\0') return std::nullopt;
  return given;
}

std::string read_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

TempDir::TempDir() {
  std::string name = fs::temp_directory_path() / "stepbench-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempDir::write(const fs::path& name, std::string_view content) const {
  fs::path file = path_ / name;
  fs::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << content;
  return file;
}

}  // namespace stepbench::test
