// Smoothieware's line numbers and checksums, as ordinary senders use them.
#pragma once

#include <cstdint>
#include <string_view>

namespace stepbench::core::link {

class PlainLines {
 public:
  enum class Verdict : std::uint8_t {
    run,
    nothing,  // blank, or M110: it only needs its `ok`
    resend,   // ask for expected()
    damaged,  // and with no number to ask for
  };

  // Takes the number and the checksum off the line.
  Verdict check(std::string_view& line);

  std::int32_t expected() const { return static_cast<std::int32_t>(last_ + 1); }
  std::uint32_t last() const { return numbered_ ? last_ : 0; }

 private:
  bool renumbers(std::string_view line);

  std::uint32_t last_ = ~0U;  // so that the first line is N0
  bool numbered_ = false;
};

}  // namespace stepbench::core::link
