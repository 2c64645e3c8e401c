// The folder that --out keeps: report.json and the trace.
#pragma once

#include <filesystem>

#include "harness/report/report.hpp"

namespace stepbench::harness {

inline constexpr std::string_view report_file_name = "report.json";

// A run is written into a folder that a marker file claims. An earlier run in the same place stays
// whole, as the new one grows in the subfolder `unfinished`; report.json is the last to appear.
class RunFolder {
 public:
  // Throws InputError if `path` exists and is neither empty nor a run, or is being written.
  explicit RunFolder(const std::filesystem::path& path);
  // Removes what was written, unless it was committed.
  ~RunFolder();
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;

  // Where the files go while the run lasts: `path` itself unless that held something already.
  const std::filesystem::path& work_dir() const { return work_dir_; }

  // Writes the report, and puts the run in the place of the earlier one; but a run with the verdict
  // `error` never replaces one that was completed. Returns where it is. Throws RunError.
  std::filesystem::path commit(const Report& report);

 private:
  void replace_earlier_run();

  std::filesystem::path path_;
  std::filesystem::path work_dir_;
  int lock_ = -1;
  bool created_ = false;
  bool committed_ = false;
};

// Makes the folder that holds one run folder for each case of a batch, under the same rules.
void claim_batch_folder(const std::filesystem::path& path);

}  // namespace stepbench::harness
