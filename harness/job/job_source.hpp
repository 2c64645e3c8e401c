// Where a job's text is.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>

namespace stepbench::harness {

struct JobSource {
  std::filesystem::path path;       // the job's file, or the scenario that holds `text`
  std::optional<std::string> text;  // G-code written in a scenario
  std::size_t lines_before = 0;     // of `path`, ahead of `text`: errors name the file's line
};

}  // namespace stepbench::harness
