// A scratch folder to run stepbench in, and the small jobs that these tests share.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>
#include <vector>

#include "tests/support/program.hpp"

namespace stepbench::test {

namespace fs = std::filesystem;
using harness::Report;
using harness::Verdict;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

// 800 steps of X.
inline constexpr const char* passing_case = "gcode = 'G1 X10 F3000'\n";
inline constexpr const char* failing_case = "gcode = 'G1 X10 F3000'\ndriver.step_high_ns = 5000\n";
// Weeks of simulated time: it is still running whenever a test acts on it.
inline constexpr const char* endless_case = "gcode = '''\nG1 X10 F3000\nG4 S2000000\n'''\n";

class Bench : public testing::Test {
 protected:
  Outcome stepbench(const Arguments& arguments) const {
    return run_stepbench(arguments, folder.path());
  }
  Outcome shell(const std::string& script) const { return run_shell(script, folder.path()); }
  fs::path path(const fs::path& name) const { return folder.path() / name; }
  std::string read(const fs::path& name) const { return read_file(path(name)); }

  TempDir folder;
};

inline std::vector<Verdict> verdicts_of(const std::vector<Report>& reports) {
  std::vector<Verdict> verdicts;
  verdicts.reserve(reports.size());
  for (const Report& report : reports) verdicts.push_back(report.verdict);
  return verdicts;
}

// Waits until a process that was given --control has printed this.
inline bool prints(const Process& process, const std::string& text) {
  return eventually([&] { return process.out().find(text) != std::string::npos; });
}

}  // namespace stepbench::test
