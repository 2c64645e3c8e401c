#include "harness/job/job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "harness/base/error.hpp"
#include "harness/job/motion_state.hpp"
#include "harness/job/path.hpp"
#include "harness/job/tool_state.hpp"
#include "harness/text/line_reader.hpp"

namespace stepbench::harness {

class Interpreter::State {
 public:
  State(const Machine& machine, std::string file, std::size_t lines_before)
      : motion(machine, {}),
        tools(machine),
        machine_(machine),
        file_(std::move(file)),
        lines_before_(lines_before),
        commands_(machine) {}

  const JobLine& interpret(std::string_view text, std::uint32_t number) {
    line_.number = number;
    line_.text.clear();
    line_.actions.clear();
    line_.homes = line_.waits = line_.live_output = false;
    const std::size_t file_line = number > 0 ? lines_before_ + number : 0;
    try {
      gcode::lex_line(text, lexed_);
      if (lexed_.name.empty()) {
        run_words(file_line);
      } else {
        run_name(file_line);
      }
    } catch (const gcode::Refusal& refusal) {
      throw InputError(file_, file_line, refusal.what());
    }
    for (const Action& action : line_.actions) sum_up(action, file_line);
    return line_;
  }

  void reset(const Steps& steps) {
    motion = gcode::MotionState(machine_, steps);
    tools = gcode::ToolState(machine_);
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> texts;
    for (const Notice& notice : notices_) {
      const std::string times =
          notice.count == 1 ? "once" : fmt::format("{} times, first here", notice.count);
      const std::string text = fmt::format("{} ({})", notice.text, times);
      texts.emplace_back(InputError(file_, notice.first_line, text).what());
    }
    return texts;
  }

  gcode::MotionState motion;
  gcode::ToolState tools;

 private:
  struct Notice {
    std::string text;
    std::size_t first_line;
    std::uint64_t count;
  };

  void run_name(std::size_t file_line) {
    if (lexed_.name == "$H") motion.home({}, line_.actions);
    if (lexed_.name == "$H" || lexed_.name == "$X") {
      line_.text = lexed_.name;
    } else {
      count_skipped(lexed_.name, file_line);
    }
  }

  void run_words(std::size_t file_line) {
    commands_.read(lexed_, motion.motion_code());
    commands_.write(line_.text);
    if (!line_.text.empty()) {
      gcode::MotionState next_motion = motion;
      gcode::ToolState next_tools = tools;
      for (const gcode::Command& command : commands_.commands()) {
        run_waits(command);
        next_tools.run(command, line_);
        next_motion.run(command, next_tools.laser_power(), line_.actions);
      }
      next_motion.end_line();
      motion = std::move(next_motion);
      tools = next_tools;
      if (const std::string_view excess = tools.take_excess(); !excess.empty()) {
        count(excess, file_line);
      }
    }
    for (const std::string& name : commands_.skipped()) count_skipped(name, file_line);
  }

  void run_waits(const gcode::Command& command) {
    switch (command.rule.operation) {
      case gcode::Operation::drain:
      case gcode::Operation::motor_power: line_.actions.emplace_back(Drain{}); break;
      case gcode::Operation::halt: line_.actions.emplace_back(Halt{}); break;
      case gcode::Operation::dwell: {
        const double p = command.not_negative('P').value_or(0);
        const double seconds =
            (machine_.grbl_mode ? p : p / 1000) + command.not_negative('S').value_or(0);
        if (seconds > 0) line_.actions.emplace_back(Dwell{seconds});
        break;
      }
      default: break;
    }
  }

  void sum_up(const Action& action, std::size_t file_line) {
    if (const auto* move = std::get_if<Move>(&action)) {
      line_.live_output = line_.live_output || move->laser_power > 0;
      if (move->arc && gcode::radius_miss_mm(*move->arc) > 0) {
        count("an arc ends off its circle, and runs as a spiral", file_line);
      }
    } else if (!std::holds_alternative<OutputChange>(action) &&
               !std::holds_alternative<Halt>(action)) {
      line_.waits = true;
      if (const auto* homing = std::get_if<Homing>(&action)) {
        line_.homes = true;
        count_unhomed(*homing, file_line);
      }
    }
  }

  // A switch at the other end alone is more likely a slip than a machine that does not home.
  void count_unhomed(const Homing& homing, std::size_t file_line) {
    for (std::size_t axis = 0; axis < homing.axes.size(); ++axis) {
      const EndstopConfig& endstop = machine_.endstops[axis];
      const bool has_switch = endstop.min.connected || endstop.max.connected;
      if (!homing.axes[axis] || endstop.homing_pin().connected || !has_switch) continue;
      count(fmt::format("{} is not homed: its homing_direction leads away from its only endstop",
                        motor_names[axis]),
            file_line);
    }
  }

  void count_skipped(const std::string& name, std::size_t file_line) {
    count(name + " is skipped", file_line);
  }

  void count(std::string_view text, std::size_t file_line) {
    constexpr std::size_t most_notices = 100;
    auto found = std::ranges::find(notices_, text, &Notice::text);
    if (found == notices_.end() && notices_.size() >= most_notices) {
      text = "other codes are skipped too";
      found = notices_.begin() + most_notices;
    }
    if (found == notices_.end()) {
      notices_.push_back({std::string(text), file_line, 1});
    } else {
      ++found->count;
    }
  }

  const Machine& machine_;
  std::string file_;
  std::size_t lines_before_;
  gcode::LexedLine lexed_;
  gcode::CommandLine commands_;
  JobLine line_;
  std::vector<Notice> notices_;
};

Interpreter::Interpreter(const Machine& machine, std::string file, std::size_t lines_before)
    : state_(std::make_unique<State>(machine, std::move(file), lines_before)) {}

Interpreter::~Interpreter() = default;

const JobLine& Interpreter::interpret(std::string_view text, std::uint32_t number) {
  return state_->interpret(text, number);
}

struct Interpreter::Modes {
  gcode::MotionState motion;
  gcode::ToolState tools;
};

std::shared_ptr<const Interpreter::Modes> Interpreter::modes() const {
  return std::make_shared<const Modes>(Modes{state_->motion, state_->tools});
}

void Interpreter::restore(const Modes& modes) {
  state_->motion = modes.motion;
  state_->tools = modes.tools;
}

void Interpreter::halt(const Steps& steps) {
  state_->motion.stop_at(steps);
  state_->tools.halt();
}

void Interpreter::reset(const Steps& steps) { state_->reset(steps); }
const Position& Interpreter::position() const { return state_->motion.position(); }
const Steps& Interpreter::steps() const { return state_->motion.steps(); }
std::vector<std::string> Interpreter::warnings() const { return state_->warnings(); }

const std::shared_ptr<const MotionSettings>& Interpreter::settings() const {
  return state_->motion.settings();
}

JobReader::JobReader(const JobSource& source, const Machine& machine)
    : lines_(source.text ? std::make_unique<LineReader>(*source.text, source.path.string())
                         : std::make_unique<LineReader>(source.path)),
      interpreter_(machine, source.path.string(), source.lines_before) {}

JobReader::~JobReader() = default;

const JobLine* JobReader::next() {
  while (const auto text = lines_->next()) {
    const JobLine& line = interpreter_.interpret(*text, lines_->number());
    if (!line.text.empty()) return &line;
  }
  return nullptr;
}

std::uint32_t JobReader::lines_read() const { return lines_->number(); }

}  // namespace stepbench::harness
