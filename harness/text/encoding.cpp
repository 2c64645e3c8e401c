#include "harness/text/encoding.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace stepbench::harness {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = 0xFFFD;
constexpr char32_t last_character = 0x10FFFF;

constexpr bool is_surrogate(char32_t c) { return c >= 0xD800 && c <= 0xDFFF; }
constexpr bool is_high_surrogate(char32_t c) { return c >= 0xD800 && c <= 0xDBFF; }

void append_utf8(char32_t c, std::string& text) {
  if (is_surrogate(c) || c > last_character) c = replacement_character;
  if (c < 0x80) {
    text.push_back(static_cast<char>(c));
    return;
  }
  const int following = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>((0xFF80 >> following) | (c >> (6 * following))));
  for (int i = following - 1; i >= 0; --i) {
    text.push_back(static_cast<char>(0x80 | ((c >> (6 * i)) & 0x3F)));
  }
}

char32_t unit_at(std::string_view bytes, std::size_t size, bool big_endian) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < size; ++i) {
    unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian ? i : size - 1 - i]);
  }
  return unit;
}

// With no mark, wide text still shows itself: read the right way, most of it is ASCII.
bool reads_as(std::string_view head, std::size_t size, bool big_endian) {
  constexpr char32_t byte_order_mark = 0xFEFF;
  constexpr std::size_t sample_units = 256;
  const std::size_t units = std::min(head.size() / size, sample_units);
  if (units > 0 && unit_at(head, size, big_endian) == byte_order_mark) return true;
  std::size_t ascii = 0;
  for (std::size_t i = 0; i < units; ++i) {
    const char32_t unit = unit_at(head.substr(i * size), size, big_endian);
    if (unit >= '\t' && unit <= '~') ++ascii;
  }
  return ascii * 2 > units;
}

// The length of the character at the front, or 0 if it is not well formed.
std::size_t utf8_character_length(std::string_view text) {
  constexpr std::array<char32_t, 5> least_of_length{0, 0, 0x80, 0x800, 0x10000};
  const auto first = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(first));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  char32_t c = first & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    c = c << 6 | (byte & 0x3F);
  }
  return c >= least_of_length[length] && c <= last_character && !is_surrogate(c) ? length : 0;
}

}  // namespace

std::optional<std::string> binary_format_refusal(std::string_view head) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 6> formats{{
      {"GCDE", "is binary G-code (.bgcode); turn binary G-code off in the slicer and export again"},
      {"PK\x03\x04", "is a zip archive, as .3mf and .ufp files are; unpack the text from it"},
      {"\x1F\x8B", "is compressed with gzip; unpack it first"},
      {"\177ELF", "is an ELF program, not text; firmware goes with --firmware"},
      {"xgcode 1.0\n\0"sv, "is FlashForge binary G-code (.gx); export plain G-code"},
      {"{\\rtf", "is rich text (RTF); save it as plain text"},
  }};
  for (const auto& [magic, refusal] : formats) {
    if (head.starts_with(magic)) return std::string(refusal);
  }
  return std::nullopt;
}

Decoder::Decoder(std::string_view head) {
  for (const std::size_t size : {4, 2}) {
    for (const bool big_endian : {false, true}) {
      if (!reads_as(head, size, big_endian)) continue;
      unit_bytes_ = size;
      big_endian_ = big_endian;
      return;
    }
  }
}

void Decoder::append(std::string_view bytes, std::string& utf8) {
  if (unit_bytes_ == 1) {
    utf8.append(bytes);
    return;
  }
  for (; bytes.size() >= unit_bytes_; bytes.remove_prefix(unit_bytes_)) {
    const char32_t unit = unit_at(bytes, unit_bytes_, big_endian_);
    const char32_t high = std::exchange(high_surrogate_, 0);
    if (is_high_surrogate(unit)) {
      high_surrogate_ = unit;
    } else if (high != 0 && is_surrogate(unit)) {
      append_utf8(0x10000 + ((high & 0x3FF) << 10 | (unit & 0x3FF)), utf8);
    } else {
      append_utf8(unit, utf8);
    }
  }
  // Half a character must not vanish: it may have been the last digit of a number.
  if (!bytes.empty() && bytes != "\n") append_utf8(replacement_character, utf8);
}

bool is_utf8(std::string_view text) {
  char all_bits = 0;
  for (const char c : text) all_bits |= c;
  if ((all_bits & 0x80) == 0) return true;
  while (!text.empty()) {
    const std::size_t length = utf8_character_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string latin1_to_utf8(std::string_view text) {
  std::string utf8;
  for (const char c : text) append_utf8(static_cast<unsigned char>(c), utf8);
  return utf8;
}

}  // namespace stepbench::harness
