// Gives each word of a line to its code, and puts the codes in the order in which they act.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "harness/job/codes.hpp"
#include "harness/job/lexer.hpp"

namespace stepbench::harness::gcode {

// The letters of the axes, in the order of the motors.
inline constexpr std::array<char, motor_count> axis_letters{'X', 'Y', 'Z', 'E', 'A'};

struct Command {
  Code code;
  Rule rule;
  const Word* written = nullptr;  // null for a modal move and for loose words
  std::array<const Word*, 26> words{};

  bool has(char letter) const { return words[letter - 'A'] != nullptr; }
  bool has_any(std::string_view letters) const;
  // These throw Refusal for a letter with no number, or one out of range.
  std::optional<double> number(char letter) const;
  std::optional<double> positive(char letter) const;
  std::optional<double> not_negative(char letter) const;
};

class CommandLine {
 public:
  explicit CommandLine(const Machine& machine) : machine_(machine) {}

  // `motion` is the G number of a modal move. Throws Refusal.
  void read(const LexedLine& line, int motion);

  // These hold until the next read(), and while its `line` does.
  const std::vector<Command>& commands() const { return commands_; }
  // The names of the codes and words that are left out.
  const std::vector<std::string>& skipped() const { return skipped_; }
  // What to send to the firmware.
  void write(std::string& text) const;

 private:
  void read_codes(const LexedLine& line);
  void place(const Word& word, int motion);
  Command* owner_of(const Word& word);
  Command& implied_command(bool moves, int motion);
  bool machine_lacks(const Word& word, const Command* owner);
  void leave_out_what_is_skipped();

  const Machine& machine_;
  std::vector<const Word*> arguments_;
  std::vector<Command> commands_;
  std::vector<std::string> skipped_;
};

}  // namespace stepbench::harness::gcode
