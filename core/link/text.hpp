// A line of text under construction, with no heap and no printf.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>

namespace stepbench::core::link {

// What does not fit is cut off.
class Text {
 public:
  static constexpr std::size_t capacity = 160;

  Text& operator<<(char character);
  Text& operator<<(std::string_view text);

  template <std::integral Integer>
  requires(sizeof(Integer) <= sizeof(std::uint32_t)) Text& operator<<(Integer value) {
    const auto bits = static_cast<std::uint32_t>(value);
    if constexpr (std::is_signed_v<Integer>) {
      if (value < 0) return (*this << '-').digits(0U - bits, 1);
    }
    return digits(bits, 1);
  }

  // With up to 9 decimals.
  Text& fixed(double value, unsigned decimals);

  std::string_view view() const { return {characters_.data(), size_}; }

 private:
  Text& digits(std::uint32_t value, unsigned at_least);

  std::array<char, capacity> characters_;
  std::size_t size_ = 0;
};

}  // namespace stepbench::core::link
