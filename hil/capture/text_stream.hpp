// Lines or words of a text capture, which may be gigabytes long, through one fixed buffer.
#pragma once

#include <charconv>
#include <cstdint>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stepbench::hil {

class TextStream {
 public:
  explicit TextStream(std::string file);

  // Both are empty at the end of the file, and valid until the next call.
  // The next line that is not blank, without blanks around it.
  std::string_view line();
  std::string_view word();

  const std::string& file() const { return file_; }
  // Throws InputError for the line that was read last.
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  template <class IsEnd>
  std::string_view take_until(IsEnd is_end);
  void skip_blanks();
  bool refill();

  std::string file_;
  std::ifstream stream_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::size_t line_ = 1;
};

std::string_view trimmed(std::string_view text);

// A short piece of a damaged file, safe to show on a terminal.
std::string excerpt(std::string_view text);

// Empty unless all of the text is a number.
template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace stepbench::hil
