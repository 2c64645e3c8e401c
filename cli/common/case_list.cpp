#include "cli/common/case_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "harness/base/error.hpp"
#include "harness/report/output_file.hpp"
#include "harness/report/run_folder.hpp"
#include "harness/text/words.hpp"

namespace stepbench::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_case_file_name = 120;

std::vector<std::string> scenarios_under(const fs::path& folder) {
  std::vector<std::string> files;
  try {
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
      const fs::path& path = entry->path();
      if (path.filename().string().starts_with('.')) {
        entry.disable_recursion_pending();
      } else if (harness::lower_case(path.extension().string()) == ".toml" &&
                 !entry->is_directory()) {
        files.push_back(path);
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw harness::InputError(folder, 0, "cannot read all of it: " + error.code().message());
  }
  if (files.empty()) {
    throw harness::InputError(folder, 0,
                              "there is no scenario (.toml) in this folder. To run bare G-code "
                              "files, name them.");
  }
  std::ranges::sort(files);
  return files;
}

struct Shard {
  std::size_t index = 1;
  std::size_t count = 1;
};

Shard parse_shard(const std::string& text) {
  Shard shard;
  if (text.empty()) return shard;
  const auto read = [](std::string_view word, std::size_t& number) {
    const auto [end, problem] = std::from_chars(word.begin(), word.end(), number);
    return problem == std::errc{} && end == word.end();
  };
  const std::size_t slash = text.find('/');
  if (slash != std::string::npos && read(text.substr(0, slash), shard.index) &&
      read(text.substr(slash + 1), shard.count) && shard.index >= 1 && shard.index <= shard.count) {
    return shard;
  }
  throw harness::InputError("--shard " + text, 0, "write I/N with I from 1 to N, such as 2/4");
}

std::string unique_file_name(const Case& one, std::set<std::string>& taken) {
  std::string name = one.varied.empty() ? one.input.stem().string() : "";
  for (const auto& [key, value] : one.varied) {
    name += fmt::format("{}{}={}", name.empty() ? "" : "+", key, value);
  }
  const auto is_unfit = [](char letter) {
    return !harness::is_ascii_letter(letter) && !harness::is_ascii_digit(letter) &&
           std::string_view("+-.=").find(letter) == std::string_view::npos;
  };
  std::ranges::replace_if(name, is_unfit, '_');
  if (name.empty() || name.front() == '.') name.insert(name.begin(), '_');
  name.resize(std::min(name.size(), longest_case_file_name));
  std::string unique = name;
  for (int copy = 2; !taken.insert(unique).second; ++copy)
    unique = fmt::format("{}-{}", name, copy);
  return unique;
}

std::string with_case_name(const fs::path& file, const std::string& name) {
  if (file.empty()) return {};
  return file.parent_path() /
         fmt::format("{}-{}{}", file.stem().string(), name, file.extension().string());
}

}  // namespace

std::vector<Case> cases_of(const std::vector<std::string>& inputs, const CaseOptions& options) {
  std::vector<Case> cases;
  for (const std::string& input : inputs) {
    if (input.empty()) throw harness::InputError("INPUT", 0, "the name is empty");
    std::error_code ignored;
    const bool folder = fs::is_directory(input, ignored);
    for (const std::string& file : folder ? scenarios_under(input) : std::vector{input}) {
      cases.push_back({.name = file, .input = file, .options = options});
    }
  }
  return cases;
}

void refuse_to_overwrite_inputs(const std::vector<Case>& cases, const std::string& output) {
  std::error_code ignored;
  if (!fs::is_regular_file(output, ignored)) return;
  const auto is_output = [&](const Case& one) {
    return fs::equivalent(one.input, output, ignored);
  };
  if (std::ranges::any_of(cases, is_output)) {
    throw harness::InputError(output, 0, "this is an input of the run; write to another file");
  }
}

std::vector<Case> place_cases(std::vector<Case> cases, const OutputOptions& outputs,
                              const std::string& shard, bool batch) {
  // Whatever is wrong with the options is said once, and before anything runs.
  const Shard share = parse_shard(shard);
  exports_of(outputs);
  for (const std::string& file : {outputs.junit, outputs.vcd, outputs.perfetto}) {
    refuse_to_overwrite_inputs(cases, file);
    harness::check_writable(file);
  }
  if (batch && !outputs.out.empty()) harness::claim_batch_folder(outputs.out);

  std::vector<Case> kept;
  std::set<std::string> taken;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    Case& one = cases[i];
    one.outputs = outputs;
    if (batch) {
      const std::string name = unique_file_name(one, taken);
      if (!outputs.out.empty()) one.outputs.out = fs::path(outputs.out) / name;
      one.outputs.vcd = with_case_name(outputs.vcd, name);
      one.outputs.perfetto = with_case_name(outputs.perfetto, name);
    }
    if (i % share.count == share.index - 1) kept.push_back(std::move(one));
  }
  return kept;
}

}  // namespace stepbench::cli
