#include "harness/report/run_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "harness/base/error.hpp"
#include "harness/report/output_file.hpp"

namespace stepbench::harness {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view run_marker = ".stepbench-run";
constexpr std::string_view batch_marker = ".stepbench-batch";
constexpr std::string_view unfinished_folder = "unfinished";

[[noreturn]] void refuse_folder(const fs::path& path, int error) {
  const std::string cause = fmt::format("cannot keep a run there: {}.", std::strerror(error));
  if (error == ENOSPC || error == EDQUOT) throw RunError(path.string() + ": " + cause);
  throw InputError(path, 0, cause + " Give --out a folder that you may write to.");
}

// Returns the open marker. It is the folder's first file, so that shards which start together never
// see a folder that is neither empty nor marked.
int claim(const fs::path& path, std::string_view marker, std::string_view kind) {
  std::error_code problem;
  fs::create_directories(path, problem);
  if (problem) refuse_folder(path, problem.value());
  if (!fs::is_empty(path, problem) && !fs::exists(path / marker, problem)) {
    throw InputError(path, 0,
                     fmt::format("the folder holds other files, and is not {} of stepbench. "
                                 "Give --out a new or empty folder.",
                                 kind));
  }
  const int file = open((path / marker).c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666);
  if (file < 0) refuse_folder(path, errno);
  return file;
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code ignored;
  return {fs::directory_iterator(folder, ignored), fs::directory_iterator()};
}

bool holds_completed_run(const fs::path& folder) {
  try {
    return read_report(folder).verdict != Verdict::error;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

RunFolder::RunFolder(const fs::path& path) : path_(path), work_dir_(path) {
  std::error_code problem;
  created_ = !fs::exists(path, problem);
  lock_ = claim(path, run_marker, "a single run");
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock_);
    throw InputError(path, 0, "another run is being written there. Give --out another folder.");
  }
  if (entries_of(path).size() == 1) return;
  work_dir_ /= unfinished_folder;
  fs::remove_all(work_dir_, problem);
  if (!fs::create_directory(work_dir_, problem)) {
    close(lock_);
    refuse_folder(work_dir_, problem.value());
  }
}

RunFolder::~RunFolder() {
  if (!committed_) {
    std::error_code ignored;
    for (const fs::path& entry : entries_of(work_dir_)) fs::remove_all(entry, ignored);
    if (created_ || work_dir_ != path_) fs::remove(work_dir_, ignored);
  }
  close(lock_);
}

fs::path RunFolder::commit(const Report& report) {
  write_whole_file(work_dir_ / report_file_name, to_json(report, true) + '\n');
  committed_ = true;
  if (work_dir_ == path_) return path_;
  if (report.verdict == Verdict::error && holds_completed_run(path_)) return work_dir_;
  try {
    replace_earlier_run();
  } catch (const fs::filesystem_error& error) {
    throw RunError(error.what());
  }
  return path_;
}

// The old report goes first and the new one comes last, so no report ever stands beside another
// run's trace. Files that the user has put in the folder stay.
void RunFolder::replace_earlier_run() {
  fs::remove(path_ / report_file_name);
  for (const fs::path& entry : entries_of(work_dir_)) {
    if (entry.filename() == report_file_name) continue;
    fs::remove_all(path_ / entry.filename());
    fs::rename(entry, path_ / entry.filename());
  }
  fs::rename(work_dir_ / report_file_name, path_ / report_file_name);
  fs::remove(work_dir_);
}

void claim_batch_folder(const fs::path& path) { close(claim(path, batch_marker, "a batch")); }

}  // namespace stepbench::harness
