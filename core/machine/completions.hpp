// Knows which line has finished, from how many records have.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace stepbench::core::machine {

class Completions {
 public:
  // The line is over when `records` have finished in all. With no room it takes the place of the
  // line before it, which is then reported late, but never early.
  void add(std::uint32_t line, std::uint32_t records) {
    const bool merges = count_ == capacity || (count_ > 0 && at(count_ - 1).records == records);
    if (!merges) ++count_;
    at(count_ - 1) = {line, records};
  }

  // The last line to be over, if one is since the last call.
  std::optional<std::uint32_t> take(std::uint32_t records_finished) {
    std::optional<std::uint32_t> line;
    for (; count_ > 0 && static_cast<std::int32_t>(records_finished - at(0).records) >= 0;
         --count_) {
      line = at(0).line;
      ++front_;
    }
    return line;
  }

  void clear() { count_ = 0; }

 private:
  static constexpr std::size_t capacity = 128;

  struct Entry {
    std::uint32_t line;
    std::uint32_t records;
  };

  Entry& at(std::size_t index) { return entries_[(front_ + index) % capacity]; }

  std::array<Entry, capacity> entries_{};
  std::size_t front_ = 0;
  std::size_t count_ = 0;
};

}  // namespace stepbench::core::machine
