// The folder that --out keeps: report.json and the trace.
#pragma once

#include <filesystem>

#include "harness/report/report.hpp"

namespace stepbench::harness {

inline constexpr std::string_view report_file_name = "report.json";

// A run is written into a folder that a marker file claims. An earlier run in the same place stays
// whole until commit(), as the new one grows beside it; report.json is always the last to appear.
class RunFolder {
 public:
  // Throws InputError if `path` exists and is neither empty nor a run.
  explicit RunFolder(const std::filesystem::path& path);
  ~RunFolder();
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;

  // Where the files go while the run lasts: `path` itself unless an earlier run is there.
  const std::filesystem::path& work_dir() const { return work_dir_; }

  // Writes the report, and puts the run in the place of the earlier one. Throws RunError.
  void commit(const Report& report);

 private:
  std::filesystem::path path_;
  std::filesystem::path work_dir_;
  int lock_ = -1;
};

// Makes the folder that holds one run folder for each case of a batch, under the same rules.
void claim_batch_folder(const std::filesystem::path& path);

}  // namespace stepbench::harness
