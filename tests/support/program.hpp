// Runs stepbench, or any other program, as a user would.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "harness/report/report.hpp"
#include "tests/support/files.hpp"

namespace stepbench::test {

using Arguments = std::vector<std::string>;

struct Outcome {
  int exit_code = -1;  // 128 + the signal, if one ended it
  std::string out;
  std::string err;
  long peak_kib = 0;  // of memory

  // What --json printed.
  std::vector<harness::Report> reports() const;
  // The only one. Throws, with all that the program said, if there is not exactly one.
  harness::Report report() const;
};

// A program in the background, in a process group of its own, which ends with this object.
class Process {
 public:
  // The first argument is looked for beside the test program, then on the PATH.
  explicit Process(const Arguments& command, const std::filesystem::path& folder = source_dir());
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  pid_t pid() const { return pid_; }
  void type(const std::string& text) const;
  void close_input();
  // To the whole group, as a terminal does.
  void signal(int number) const;
  // What it has written so far.
  std::string out() const;
  std::string err() const;
  Outcome wait();

 private:
  TempDir streams_;
  pid_t pid_ = -1;
  int input_ = -1;
};

Outcome run_program(const Arguments& command, const std::filesystem::path& folder = source_dir());
// run_stepbench({"run", "scenarios/jobs/cube.gcode", "--json"})
Outcome run_stepbench(Arguments arguments, const std::filesystem::path& folder = source_dir());
// In bash, with the programs under test on the PATH.
Outcome run_shell(const std::string& script, const std::filesystem::path& folder = source_dir());
// `stepbench run --json` on a scenario with this text.
Outcome run_scenario(const std::string& toml, const Arguments& more = {});

// Asks every 10 ms. False if it has not come true within a minute.
bool eventually(const std::function<bool()>& condition);

// The rules that fired, sorted, each once.
std::vector<std::string> rules_of(const harness::Report& report);

}  // namespace stepbench::test
