// The groups of options that several commands share. Give a group to Command::add().
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cli/parser/command.hpp"
#include "harness/export/exports.hpp"

namespace stepbench::cli {

// What to run on, and what to change in the scenario.
struct CaseOptions {
  std::string target;
  std::string machine;
  std::string firmware;
  std::string port;
  std::vector<std::string> sets;  // KEY=VALUE
  bool live_outputs = false;
  std::string capture_with;
  std::vector<std::string> motors;  // the analyser's channels: X=STEP[,DIR[,EN]]
  std::string samplerate;
  std::string baseline;
  std::optional<double> tolerance_percent;
};

// Where the results go.
struct OutputOptions {
  bool json = false;
  std::string out;
  std::string junit;
  std::string vcd;
  std::string perfetto;
  std::string window;  // FROM:TO
};

// How the cases' processes are run.
struct BatchOptions {
  std::optional<unsigned> jobs;
  std::string shard;  // I/N
  std::optional<double> timeout_s;
  bool control = false;
};

std::vector<Option> machine_options(CaseOptions& options);  // only --machine and --set
std::vector<Option> case_options(CaseOptions& options);     // all of them
std::vector<Option> output_options(OutputOptions& options);
std::vector<Option> batch_options(BatchOptions& options);

// The VCD, the Perfetto file and their window. Throws InputError for a bad window.
harness::Exports exports_of(const OutputOptions& options);

}  // namespace stepbench::cli
