// The packets of FANUC's Remote Motion Interface: one JSON object and CRLF each.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace stepbench::hil::rmi {

inline constexpr std::uint16_t default_port = 16001;
inline constexpr std::uint32_t max_instructions = 8;
inline constexpr std::size_t max_packet_bytes = 4096;

// Where the tool is, and how the arm is folded to get it there.
struct Pose {
  enum Setting { tool, frame, front, up, left, flip, turn4, turn5, turn6 };
  enum Coordinate { x, y, z, w, p, r, ext1, ext2, ext3 };

  std::array<std::int64_t, 9> configuration{};
  std::array<double, 9> position{};  // millimetres and degrees
};

class Packet {
 public:
  enum class Kind { communication, command, instruction };
  using Value = std::variant<std::int64_t, double, std::string>;

  Packet(Kind kind, std::string name) : kind_(kind), name_(std::move(name)) {}

  // Empty unless the line is a JSON object whose first key gives its kind and name.
  static std::optional<Packet> parse(std::string_view line);
  // With its line end.
  std::string text() const;

  Kind kind() const { return kind_; }
  const std::string& name() const { return name_; }

  // A key inside an object is written "Position.X".
  Packet& set(std::string key, Value value);
  Packet& set_pose(const Pose& pose);

  // Each is empty if the key is missing or of another type.
  std::optional<std::int64_t> integer(std::string_view key) const;
  std::optional<double> number(std::string_view key) const;
  std::optional<std::string> string(std::string_view key) const;
  std::optional<Pose> pose() const;

 private:
  template <class Type>
  std::optional<Type> get(std::string_view key) const;

  Kind kind_;
  std::string name_;
  std::vector<std::pair<std::string, Value>> fields_;
};

// Cuts a stream into lines, however its reads were split or joined, in bounded memory.
class LineSplitter {
 public:
  struct Line {
    std::string text;
    bool too_long = false;  // given as soon as that is known; the rest of it is dropped
  };

  std::optional<Line> add(char byte);

 private:
  std::string text_;
  bool dropping_ = false;
};

constexpr std::int64_t next_sequence_id(std::int64_t id) { return id == INT32_MAX ? 1 : id + 1; }

}  // namespace stepbench::hil::rmi
