#include "hil/capture/text_stream.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "harness/base/error.hpp"
#include "hil/capture/capture.hpp"

namespace stepbench::hil {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

bool is_line_end(char c) { return c == '\n' || c == '\r'; }
bool is_blank(char c) { return c == ' ' || c == '\t' || is_line_end(c); }

}  // namespace

TextStream::TextStream(std::string file)
    : file_(std::move(file)),
      stream_(file_, std::ios::binary),
      buffer_(2 * capture_limits::line_bytes) {
  refill();
  if (std::string_view(buffer_.data(), end_).starts_with(byte_order_mark)) {
    begin_ = byte_order_mark.size();
  }
}

// Keeps what has not been taken, and returns whether there was more to read.
bool TextStream::refill() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  stream_.read(buffer_.data() + end_, static_cast<std::streamsize>(buffer_.size() - end_));
  if (stream_.bad()) refuse("the file cannot be read");
  end_ += static_cast<std::size_t>(stream_.gcount());
  return stream_.gcount() > 0;
}

void TextStream::skip_blanks() {
  do {
    for (; begin_ < end_; ++begin_) {
      if (!is_blank(buffer_[begin_])) return;
      if (buffer_[begin_] == '\n') ++line_;
    }
  } while (refill());
}

template <class IsEnd>
std::string_view TextStream::take_until(IsEnd is_end) {
  skip_blanks();
  std::size_t length = 0;
  do {
    const char* first = buffer_.data() + begin_;
    length = std::find_if(first + length, first + (end_ - begin_), is_end) - first;
    if (length > capture_limits::line_bytes) {
      refuse(fmt::format("a line is longer than the limit of {} bytes; this is no capture",
                         capture_limits::line_bytes));
    }
  } while (begin_ + length == end_ && refill());
  begin_ += length;
  return {buffer_.data() + begin_ - length, length};
}

std::string_view TextStream::line() {
  return trimmed(take_until([](char c) { return is_line_end(c); }));
}

std::string_view TextStream::word() {
  return take_until([](char c) { return is_blank(c); });
}

void TextStream::refuse(const std::string& cause) const {
  throw harness::InputError(file_, line_, cause);
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string shown(text.substr(0, longest));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return "'" + shown + (text.size() > longest ? "...'" : "'");
}

}  // namespace stepbench::hil
