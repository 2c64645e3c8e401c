// Tells how a file is encoded, and turns it into UTF-8.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace stepbench::harness {

// Why a file that starts with these bytes cannot be read, if it is of a known binary format.
std::optional<std::string> binary_format_refusal(std::string_view head);

// Converts UTF-16 and UTF-32 piece by piece, and lets 8-bit text through as it is.
class Decoder {
 public:
  // `head` is the start of the file.
  explicit Decoder(std::string_view head = {});

  // Each piece but the last is a multiple of four bytes long.
  void append(std::string_view bytes, std::string& utf8);

 private:
  std::size_t unit_bytes_ = 1;
  bool big_endian_ = false;
  char32_t high_surrogate_ = 0;
};

bool is_utf8(std::string_view text);
std::string latin1_to_utf8(std::string_view text);

}  // namespace stepbench::harness
