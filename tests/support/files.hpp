// Files and folders for tests.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace stepbench::test {

// The root of the checkout.
std::filesystem::path source_dir();

// The reference jobs and captures: $STEPBENCH_REFERENCE_DIR, or `shared` beside the checkout.
// Tests that need them are skipped where there are none.
std::optional<std::filesystem::path> reference_dir();

// Stock Smoothieware's firmware.bin, from $STEPBENCH_SMOOTHIE_BIN.
std::optional<std::filesystem::path> smoothie_bin();

std::string read_file(const std::filesystem::path& path);

// A new folder that is removed with all that is in it.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  const std::filesystem::path& path() const { return path_; }
  // Writes a file, and the folders that lead to it, and returns its path.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace stepbench::test
