#include "core/link/text.hpp"

namespace stepbench::core::link {

Text& Text::operator<<(char character) {
  if (size_ < capacity) characters_[size_++] = character;
  return *this;
}

Text& Text::operator<<(std::string_view text) {
  for (const char character : text) *this << character;
  return *this;
}

Text& Text::digits(std::uint32_t value, unsigned at_least) {
  std::array<char, 10> reversed;
  unsigned count = 0;
  while (count < reversed.size() && (value != 0 || count < at_least)) {
    reversed[count++] = static_cast<char>('0' + value % 10);
    value /= 10;
  }
  while (count > 0) *this << reversed[--count];
  return *this;
}

Text& Text::fixed(double value, unsigned decimals) {
  std::uint32_t scale = 1;
  for (unsigned i = 0; i < decimals; ++i) scale *= 10;
  const double size = (value < 0 ? -value : value) + 0.5 / scale;
  if (!(size < 4e9)) return *this << (value < 0 ? "-inf" : "inf");

  const auto whole = static_cast<std::uint32_t>(size);
  const auto fraction = static_cast<std::uint32_t>((size - whole) * scale);
  if (value < 0 && (whole != 0 || fraction != 0)) *this << '-';
  digits(whole, 1);
  return decimals == 0 ? *this : (*this << '.').digits(fraction, decimals);
}

}  // namespace stepbench::core::link
