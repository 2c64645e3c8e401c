#include "harness/report/output_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "harness/base/error.hpp"

namespace stepbench::harness {
namespace {

[[noreturn]] void refuse_file(const std::filesystem::path& path, int error) {
  const std::string cause = fmt::format("cannot write it: {}.", std::strerror(error));
  if (error == ENOSPC || error == EDQUOT) throw RunError(path.string() + ": " + cause);
  throw InputError(path, 0, cause + " Name a file in a folder that you may write to.");
}

}  // namespace

OutputFile::OutputFile(const std::filesystem::path& path) : path_(path) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::file_status status = fs::symlink_status(path, ignored);
  // A link is written through: /dev/stdout is one, and a rename would replace it.
  if (!fs::exists(status) || fs::is_regular_file(status)) partial_ = path.string() + ".partial";
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), ignored);
  file_ = std::fopen((partial_.empty() ? path_ : partial_).c_str(), "wbe");
  if (file_ == nullptr) refuse_file(path, errno);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!partial_.empty()) std::remove(partial_.c_str());
}

void OutputFile::write(std::string_view text) {
  if (error_ == 0 && std::fwrite(text.data(), 1, text.size(), file_) != text.size()) error_ = errno;
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(file_, nullptr)) != 0 && error_ == 0) error_ = errno;
  if (error_ == 0 && !partial_.empty() && std::rename(partial_.c_str(), path_.c_str()) != 0) {
    error_ = errno;
  }
  if (error_ != 0) {
    throw RunError(fmt::format("{}: cannot write it: {}", path_.string(), std::strerror(error_)));
  }
  partial_.clear();
}

void write_whole_file(const std::filesystem::path& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

void check_writable(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  if (path.empty()) return;
  std::error_code ignored;
  const fs::path file = fs::absolute(path, ignored);
  fs::path place = file;
  while (!fs::exists(place, ignored) && place.has_relative_path()) place = place.parent_path();
  if (fs::is_directory(place, ignored) == (place == file)) {
    errno = place == file ? EISDIR : ENOTDIR;
  } else if (access(place.c_str(), W_OK) == 0) {
    return;
  }
  refuse_file(path, errno);
}

}  // namespace stepbench::harness
