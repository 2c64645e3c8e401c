#include "harness/text/line_reader.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

#include "harness/base/error.hpp"

namespace stepbench::harness {
namespace {

constexpr std::size_t chunk_bytes = std::size_t{64} << 10;
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr char dos_end_of_file = '\x1A';

// A job is read twice, first to check it and then to run it, which a pipe would not survive.
void require_regular_file(const std::filesystem::path& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (std::filesystem::is_regular_file(status)) return;
  std::string cause = "is a pipe or a device; save it as a file first";
  if (std::filesystem::is_directory(status)) cause = "is a folder, where a file is needed";
  if (error) cause = "cannot be opened: " + error.message();
  throw InputError(path.string(), 0, cause);
}

}  // namespace

LineReader::LineReader(const std::filesystem::path& path) : name_(path.string()) {
  require_regular_file(path);
  stream_ = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*stream_) {
    throw InputError(name_, 0, "cannot be opened: " + std::generic_category().message(errno));
  }
  start();
}

LineReader::LineReader(std::string_view bytes, std::string name)
    : name_(std::move(name)), stream_(std::make_unique<std::istringstream>(std::string(bytes))) {
  start();
}

void LineReader::start() {
  const std::string head = read_chunk();
  if (const auto refusal = binary_format_refusal(head)) throw InputError(name_, 0, *refusal);
  decoder_ = Decoder(head);
  decoder_.append(head, buffer_);
}

std::string LineReader::read_chunk() {
  if (stream_->eof()) return {};
  std::string chunk(chunk_bytes, '\0');
  stream_->read(chunk.data(), static_cast<std::streamsize>(chunk.size()));
  if (stream_->bad()) throw InputError(name_, number_, "cannot be read past this line");
  chunk.resize(static_cast<std::size_t>(stream_->gcount()));
  return chunk;
}

bool LineReader::fill() {
  const std::string chunk = read_chunk();
  if (chunk.empty()) return false;
  buffer_.erase(0, std::exchange(position_, 0));
  decoder_.append(chunk, buffer_);
  return true;
}

bool LineReader::has(std::size_t count) {
  while (buffer_.size() - position_ < count) {
    if (!fill()) return false;
  }
  return true;
}

std::size_t LineReader::line_length() {
  std::size_t length = 0;
  while (has(length + 1)) {
    const std::string_view held = std::string_view(buffer_).substr(position_);
    for (; length < held.size(); ++length) {
      const char c = held[length];
      if (static_cast<unsigned char>(c) > '\r') continue;
      if (c == '\n' || c == '\r') return length;
      if (c == '\0') throw InputError(name_, number_, "holds a zero byte, so it is not text");
    }
    if (length > max_line_bytes) {
      throw InputError(name_, number_,
                       fmt::format("the line is longer than {} MiB", max_line_bytes >> 20));
    }
  }
  return length;
}

// CR CR LF is what a CRLF file becomes when Windows converts it a second time.
std::size_t LineReader::terminator_length(std::size_t at) {
  has(at + 3);
  const std::string_view end = std::string_view(buffer_).substr(position_ + at);
  if (end.starts_with("\r\n")) return 2;
  if (end.starts_with("\r\r\n")) return 3;
  return end.empty() ? 0 : 1;
}

std::optional<std::string_view> LineReader::next() {
  if (!has(1)) return std::nullopt;
  if (++number_ > max_file_lines) {
    throw InputError(name_, 0, fmt::format("has more than {} lines", max_file_lines));
  }
  const std::size_t length = line_length();
  const std::size_t terminator = terminator_length(length);
  std::string_view line = std::string_view(buffer_).substr(position_, length);
  position_ += length + terminator;

  // Not only on the first line: files joined with `cat` keep their marks.
  while (line.starts_with(utf8_mark)) line.remove_prefix(utf8_mark.size());
  if (line.ends_with(dos_end_of_file)) line.remove_suffix(1);
  if (is_utf8(line)) return line;
  converted_ = latin1_to_utf8(line);
  return converted_;
}

std::string LineReader::rest(std::size_t max_bytes) {
  std::string text;
  while (const auto line = next()) {
    text.append(*line).push_back('\n');
    if (text.size() > max_bytes) {
      throw InputError(name_, number_,
                       fmt::format("the file is larger than {} MiB", max_bytes >> 20));
    }
  }
  return text;
}

}  // namespace stepbench::harness
