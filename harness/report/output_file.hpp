// A file that appears whole or not at all.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace stepbench::harness {

// Written as NAME.partial and renamed by commit(), so that a kill or a full disk neither leaves
// half a file under the name nor harms the file that was there. A pipe or a device is written as
// it is.
class OutputFile {
 public:
  // Throws InputError if nothing can be created there.
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  // A failure is kept for commit(), as edges arrive from within a target, where nothing may throw.
  void write(std::string_view text);
  // Throws RunError if any of it could not be written.
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path partial_;  // empty where the path is written directly, or is complete
  std::FILE* file_ = nullptr;
  int error_ = 0;
};

void write_whole_file(const std::filesystem::path& path, std::string_view text);

// Throws InputError now if an OutputFile is sure to fail there later. An empty path passes.
void check_writable(const std::filesystem::path& path);

}  // namespace stepbench::harness
