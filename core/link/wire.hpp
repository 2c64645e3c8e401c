// Part of the wire protocol: what both ends of the serial line agree on. See docs/protocol.md.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace stepbench::core::wire {

inline constexpr std::uint32_t version = 1;
inline constexpr std::string_view banner = "stepbench core on LPC1769, Smoothie protocol";

inline constexpr char halt_byte = 0x18;
inline constexpr char status_byte = '?';
inline constexpr char hold_byte = '!';
inline constexpr char resume_byte = '~';

inline constexpr std::size_t max_line_bytes = 255;
// A host may have this many bytes of unanswered lines on their way.
inline constexpr std::size_t receive_bytes = 1024;
inline constexpr std::size_t settings_chunk_bytes = 48;

// The ports of the out-queue, as the probes and the `marks` message number them.
enum Port : std::uint8_t { reply_port, event_port, completion_port, telemetry_port, profile_port };
inline constexpr std::array<std::string_view, 5> port_names{"reply", "event", "completion",
                                                            "telemetry", "profile"};
inline constexpr std::size_t port_count = port_names.size();

// Bits of the last number of `@hello`.
inline constexpr std::uint32_t wants_completions = 1;
inline constexpr std::uint32_t wants_profile = 2;

// Bits of the last number of `sync`.
inline constexpr std::uint32_t is_stopped = 1;  // by an error or a halt, until the next `@hello`
inline constexpr std::uint32_t is_held = 2;
inline constexpr std::uint32_t is_in_alarm = 4;

// The histogram in a `profile` message has two bins an octave.
inline constexpr std::size_t profile_bins = 14;
constexpr std::uint32_t profile_bin_start(std::size_t bin) {
  return bin == 0 ? 0 : (bin % 2 == 0 ? 32U : 48U) << (bin / 2);
}

inline constexpr std::string_view hex_digits = "0123456789abcdef";

inline constexpr auto crc_of_nibble = [] {
  std::array<std::uint32_t, 16> table{};
  for (std::uint32_t nibble = 0; nibble < table.size(); ++nibble) {
    std::uint32_t crc = nibble;
    for (int bit = 0; bit < 4; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB8'8320 : 0);
    table[nibble] = crc;
  }
  return table;
}();

// As zlib has it.
constexpr std::uint32_t crc32(std::string_view bytes) {
  std::uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc ^= static_cast<std::uint8_t>(byte);
    crc = (crc >> 4) ^ crc_of_nibble[crc & 15];
    crc = (crc >> 4) ^ crc_of_nibble[crc & 15];
  }
  return ~crc;
}

// Smoothieware's checksum.
constexpr std::uint8_t xor_of(std::string_view bytes) {
  std::uint8_t sum = 0;
  for (const char byte : bytes) sum ^= static_cast<std::uint8_t>(byte);
  return sum;
}

// Each line of a bench session ends in `*` and the CRC-32 of what stands before that.
struct Seal {
  static constexpr std::size_t size = 9;

  constexpr explicit Seal(std::string_view body) {
    std::uint32_t crc = crc32(body);
    for (std::size_t i = size - 1; i > 0; --i, crc >>= 4) characters[i] = hex_digits[crc & 15];
  }
  constexpr std::string_view view() const { return {characters.data(), size}; }

  std::array<char, size> characters{'*'};
};

// The line without its seal, if that is intact.
constexpr std::optional<std::string_view> unseal(std::string_view line) {
  if (line.size() < Seal::size) return std::nullopt;
  const std::string_view body(line.data(), line.size() - Seal::size);
  if (!line.ends_with(Seal(body).view())) return std::nullopt;
  return body;
}

// Reads a message from left to right. Its fields are parted by single spaces.
class Fields {
 public:
  constexpr explicit Fields(std::string_view text) : rest_(text) {}

  constexpr std::string_view word() {
    std::size_t length = 0;
    while (length < rest_.size() && rest_[length] != ' ') ++length;
    const std::string_view found(rest_.data(), length);
    rest_.remove_prefix(length < rest_.size() ? length + 1 : length);
    return found;
  }

  // Decimal, and modulo 2^32, so that a signed value can be cast back.
  constexpr std::uint32_t number() {
    std::string_view digits = word();
    const bool negative = digits.starts_with('-');
    if (negative) digits.remove_prefix(1);
    good_ = good_ && !digits.empty();
    std::uint32_t value = 0;
    for (const char digit : digits) {
      good_ = good_ && digit >= '0' && digit <= '9';
      value = value * 10 + static_cast<std::uint32_t>(digit - '0');
    }
    return negative ? 0U - value : value;
  }

  constexpr std::string_view rest() const { return rest_; }
  // Whether each number() so far has found one.
  constexpr bool good() const { return good_; }

 private:
  std::string_view rest_;
  bool good_ = true;
};

}  // namespace stepbench::core::wire
