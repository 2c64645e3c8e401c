// A column of a chunk: variable-length integers, seven bits a byte, low bits first.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace stepbench::harness {

class DamagedChunk : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class ColumnWriter {
 public:
  ColumnWriter() = default;
  explicit ColumnWriter(std::string bytes) : bytes_(std::move(bytes)) {}

  void put(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<char>(value | 0x80));
    bytes_.push_back(static_cast<char>(value));
  }
  // A difference, modulo 2^64. Its sign goes to the low bit, so that small ones stay short.
  void put_signed(std::uint64_t value) { put(value << 1 ^ (0 - (value >> 63))); }
  void put_real(double value) { put(std::bit_cast<std::uint64_t>(value)); }
  void put_text(std::string_view text) {
    put(text.size());
    bytes_ += text;
  }

  const std::string& bytes() const { return bytes_; }
  void clear() { bytes_.clear(); }

 private:
  std::string bytes_;
};

// Throws DamagedChunk rather than read past the end.
class ColumnReader {
 public:
  explicit ColumnReader(std::string_view bytes) : bytes_(bytes) {}

  bool done() const { return at_ == bytes_.size(); }

  std::uint64_t get() {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64 && !done(); shift += 7) {
      const auto byte = static_cast<std::uint8_t>(bytes_[at_++]);
      value |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
    throw DamagedChunk("a column ends too soon");
  }
  std::size_t get_below(std::size_t limit) {
    const std::uint64_t value = get();
    if (value >= limit) throw DamagedChunk("a number is out of range");
    return value;
  }
  std::uint64_t get_signed() {
    const std::uint64_t value = get();
    return value >> 1 ^ (0 - (value & 1));
  }
  double get_real() { return std::bit_cast<double>(get()); }
  std::string get_text() {
    const std::uint64_t size = get();
    if (size > bytes_.size() - at_) throw DamagedChunk("a text ends too soon");
    at_ += size;
    return std::string(bytes_.substr(at_ - size, size));
  }

 private:
  std::string_view bytes_;
  std::size_t at_ = 0;
};

}  // namespace stepbench::harness
