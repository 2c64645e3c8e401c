// Each reader of outside bytes, as a function that a fuzzer can call with anything.
#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

#include "harness/base/error.hpp"

namespace stepbench::fuzz {

// Each returns true if the reader took the bytes, and false if it refused them in the proper way.
// Anything else is a finding: a crash, a hang, an exception or a sanitizer's report.
bool job(std::string_view bytes);
bool config(std::string_view bytes);
bool scenario(std::string_view bytes);
bool report(std::string_view bytes);
bool capture(std::string_view bytes);
bool image(std::string_view bytes);
// Edits to the columns of a sound trace, since no fuzzer gets past the checksums.
bool trace(std::string_view bytes);
bool core_parser(std::string_view bytes);
// The whole firmware on the model, with these bytes on its serial line. In this and the next, a
// line that starts with "=" gets the seal of a bench session instead.
bool whole_core(std::string_view bytes);
bool board_replies(std::string_view bytes);
bool rmi_replies(std::string_view bytes);
bool rmi_controller(std::string_view bytes);

struct Target {
  std::string_view name;  // of its folder in tests/fuzz/corpus
  bool (*accepts)(std::string_view bytes);
};

inline constexpr std::array targets{
    Target{"job", job},
    Target{"config", config},
    Target{"scenario", scenario},
    Target{"capture", capture},
    Target{"report", report},
    Target{"image", image},
    Target{"trace", trace},
    Target{"core_parser", core_parser},
    Target{"core", whole_core},
    Target{"board_replies", board_replies},
    Target{"rmi_replies", rmi_replies},
    Target{"rmi_controller", rmi_controller},
};

inline void require(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error("finding: " + what);
}

// False if `read` throws InputError.
template <class Read>
bool reads(Read read) {
  try {
    read();
  } catch (const harness::InputError&) {
    return false;
  }
  return true;
}

// Takes the front of `bytes`, up to and with a line feed.
inline std::string_view take_line(std::string_view& bytes) {
  const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
  bytes.remove_prefix(line.size());
  return line;
}

// For readers that take a path. Each call overwrites the last one's file.
std::filesystem::path as_file(std::string_view bytes);

}  // namespace stepbench::fuzz
