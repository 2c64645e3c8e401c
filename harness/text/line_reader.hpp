// The one place where users' text files are decoded. Streams, in bounded memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "harness/text/encoding.hpp"

namespace stepbench::harness {

inline constexpr std::size_t max_line_bytes = std::size_t{4} << 20;
inline constexpr std::uint32_t max_file_lines = 1'000'000'000;

// Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and any of LF, CRLF and CR.
// A line that is not UTF-8 is read as Latin-1. All members throw InputError.
class LineReader {
 public:
  explicit LineReader(const std::filesystem::path& path);
  LineReader(std::string_view bytes, std::string name);

  // In UTF-8, without its end; valid until the next call. Empty at the end of the file.
  std::optional<std::string_view> next();
  // Of the last line given, from 1.
  std::uint32_t number() const { return number_; }
  const std::string& name() const { return name_; }

  // All the remaining lines, each ended by LF.
  std::string rest(std::size_t max_bytes);

 private:
  void start();
  std::string read_chunk();
  bool fill();
  bool has(std::size_t count);
  std::size_t line_length();
  std::size_t terminator_length(std::size_t at);

  std::string name_;
  std::unique_ptr<std::istream> stream_;
  Decoder decoder_;
  std::string buffer_;
  std::size_t position_ = 0;
  std::string converted_;
  std::uint32_t number_ = 0;
};

}  // namespace stepbench::harness
