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
    const auto mark = static_cast<Mark>(records);
    const bool merges = count_ == capacity || (count_ > 0 && marks_[at(count_ - 1)] == mark);
    if (!merges) ++count_;
    lines_[at(count_ - 1)] = line;
    marks_[at(count_ - 1)] = mark;
  }

  // The last line to be over, if one is since the last call.
  std::optional<std::uint32_t> take(std::uint32_t records_finished) {
    std::optional<std::uint32_t> line;
    for (; count_ > 0 && static_cast<std::int16_t>(records_finished - marks_[at(0)]) >= 0;
         --count_) {
      line = lines_[at(0)];
      ++front_;
    }
    return line;
  }

  void clear() { count_ = 0; }

 private:
  static constexpr std::size_t capacity = 64;
  // The low bits of a count of records. The largest queue holds far fewer than half their range.
  using Mark = std::uint16_t;

  std::size_t at(std::size_t index) const { return (front_ + index) % capacity; }

  std::array<std::uint32_t, capacity> lines_{};
  std::array<Mark, capacity> marks_{};
  std::size_t front_ = 0;
  std::size_t count_ = 0;
};

}  // namespace stepbench::core::machine
