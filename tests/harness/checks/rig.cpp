#include "tests/harness/checks/rig.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace stepbench::test {

using namespace harness;

namespace {

struct Block {
  Piece piece;
  Steps start;
  Steps end;
  double laser_power;
  double entry_mm_s;
  std::vector<Action> before;  // what comes between the last block and this one
};

// With a last block of no length, for what comes after the last move.
std::vector<Block> blocks_of(const std::string& gcode, const Machine& machine) {
  Interpreter interpreter(machine);
  std::vector<Block> blocks;
  std::vector<Action> between;
  bool stopped = true;
  std::istringstream lines(gcode);
  for (std::string line; std::getline(lines, line);) {
    for (const Action& action : interpreter.interpret(line).actions) {
      const auto* move = std::get_if<Move>(&action);
      if (move == nullptr) {
        between.push_back(action);
        stopped = stopped || !std::holds_alternative<OutputChange>(action);
        continue;
      }
      const MotionSettings& settings = *move->settings;
      for (std::uint32_t index = 0; index < move->pieces; ++index) {
        const Piece piece = piece_of(*move, index);
        const double entry = std::exchange(stopped, false)
                                 ? 0
                                 : corner_speed_mm_s(blocks.back().piece, piece, settings.limits);
        blocks.push_back({piece, settings.steps_at(piece.start), settings.steps_at(piece.end),
                          move->laser_power, entry, std::exchange(between, {})});
      }
    }
  }
  blocks.push_back({.before = between});
  return blocks;
}

double speed_after(double speed_mm_s, const Piece& piece, double length_mm) {
  return std::sqrt(speed_mm_s * speed_mm_s + 2 * piece.acceleration_mm_s2 * length_mm);
}

void plan(std::vector<Block>& blocks) {
  for (std::size_t index = blocks.size() - 1; index-- > 0;) {
    Block& block = blocks[index];
    block.entry_mm_s = std::min(block.entry_mm_s, speed_after(blocks[index + 1].entry_mm_s,
                                                              block.piece, block.piece.length_mm));
  }
  for (std::size_t index = 1; index < blocks.size(); ++index) {
    const Block& last = blocks[index - 1];
    blocks[index].entry_mm_s = std::min(
        blocks[index].entry_mm_s, speed_after(last.entry_mm_s, last.piece, last.piece.length_mm));
  }
}

void run_block(const Block& block, double exit_mm_s, Cycles& now, std::vector<Step>& steps) {
  std::int64_t strides = 0;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    strides = std::max(strides, std::abs(block.end[motor] - block.start[motor]));
  }
  const Piece& piece = block.piece;
  const double stride_mm = piece.length_mm / static_cast<double>(strides);
  const auto speed_at = [&](double done) {
    return std::min(
        {piece.speed_mm_s, speed_after(block.entry_mm_s, piece, done * stride_mm),
         speed_after(exit_mm_s, piece, (static_cast<double>(strides) - done) * stride_mm)});
  };
  for (std::int64_t stride = 1; stride <= strides; ++stride) {
    const auto done = static_cast<double>(stride);
    const double middle = speed_at(done - 0.5);
    now += from_seconds(stride_mm / (speed_at(done - 1) + middle) +
                        stride_mm / (middle + speed_at(done)));
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      const std::int64_t way = block.end[motor] - block.start[motor];
      const auto made = [&](std::int64_t at) {
        return (std::abs(way) * at + strides / 2) / strides;
      };
      if (made(stride) > made(stride - 1)) steps.push_back({now, motor, way < 0});
    }
  }
}

}  // namespace

Recording record(const std::string& gcode, const Overrides& overrides, Cycles start) {
  const Machine machine = default_scenario(overrides).machine;
  std::vector<Block> blocks = blocks_of(gcode, machine);
  plan(blocks);
  Recording recording;
  Cycles now = start;
  double power = 0;
  const auto shine = [&](double wanted) {
    if (!machine.laser || std::exchange(power, wanted) == wanted) return;
    recording.writes.push_back({now + 3 * us, machine.laser->output, wanted});
  };
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    for (const Action& action : blocks[index].before) {
      if (const auto* change = std::get_if<OutputChange>(&action)) {
        recording.writes.push_back({now + 3 * us, change->output, change->value});
      } else if (const auto* dwell = std::get_if<Dwell>(&action)) {
        shine(0);
        now += from_seconds(dwell->seconds);
      }
    }
    shine(blocks[index].laser_power);
    if (index + 1 == blocks.size()) break;
    run_block(blocks[index], blocks[index + 1].entry_mm_s, now, recording.steps);
    recording.move_ends.push_back(now);
  }
  return recording;
}

void Recording::delay_after(Cycles time, Cycles by) {
  for (Step& step : steps) step.time += step.time > time ? by : 0;
  for (Write& write : writes) write.time += write.time > time ? by : 0;
}

void Recording::cut_steps_after(Cycles time) {
  std::erase_if(steps, [&](const Step& step) { return step.time > time; });
}

Cycles Recording::end() const {
  return std::max(steps.empty() ? 0 : steps.back().time, writes.empty() ? 0 : writes.back().time);
}

Rig::Rig(const Overrides& overrides, JudgeObserver* observer)
    : scenario(default_scenario(overrides)),
      interpreter(scenario.machine),
      judge(scenario, observer) {
  for (const MotorConfig& motor : scenario.machine.motors) {
    for (const Pin& pin : {motor.step, motor.dir, motor.enable}) changes_.push_back({0, pin, 0});
  }
  run_until(0);
}

void Rig::send(const std::string& gcode) {
  std::istringstream lines(gcode);
  for (std::string line; std::getline(lines, line);) {
    judge.on_accepted(judge.expect(interpreter.interpret(line, ++lines_)), now_);
  }
}

void Rig::load(const Recording& recording) {
  for (const Step& step : recording.steps) {
    const MotorConfig& motor = scenario.machine.motors[step.motor];
    changes_.push_back({step.time - 2 * us, motor.dir, step.negative ? 1.0 : 0});
    changes_.push_back({step.time, motor.step, 1});
    changes_.push_back({step.time + 2 * us, motor.step, 0});
  }
  for (auto write = recording.writes.begin(); write != recording.writes.end(); ++write) {
    const auto next = std::find_if(write + 1, recording.writes.end(), [&](const Write& other) {
      return other.output == write->output;
    });
    load_write(*write, next != recording.writes.end() ? next->time : recording.end() + 50 * ms);
  }
  std::stable_sort(
      changes_.begin() + static_cast<std::ptrdiff_t>(played_), changes_.end(),
      [](const Change& first, const Change& second) { return first.time < second.time; });
}

void Rig::load_write(const Write& write, Cycles until) {
  const Output& output = scenario.machine.outputs[write.output];
  changes_.push_back({write.time, output.on_pin, write.value > 0 ? 1.0 : 0});
  if (output.drive == Drive::tone && write.value > 0) {
    double level = 0;
    for (Cycles time = write.time; time < until; time += from_seconds(0.5 / write.value)) {
      changes_.push_back({time, output.pin, level = 1 - level});
    }
  } else if (output.drive == Drive::software_pwm && write.value > 0 && write.value < 1) {
    double owed = 0;
    for (Cycles time = write.time; time < until; time += ms) {
      const double level = std::floor(owed += write.value);
      owed -= level;
      changes_.push_back({time, output.pin, level});
    }
  } else {
    changes_.push_back({write.time, output.pin, write.value, output.drive == Drive::hardware_pwm});
  }
}

void Rig::run_until(Cycles time) {
  now_ = time;
  for (; played_ < changes_.size() && changes_[played_].time <= time; ++played_) {
    const auto& [when, pin, level, is_duty] = changes_[played_];
    const double electrical = pin.inverted ? 1 - level : level;
    if (is_duty) {
      judge.on_pwm({when, pin.port, pin.bit, electrical, ms});
      continue;
    }
    driven_[pin.port] |= pin.mask();
    levels_[pin.port] = (levels_[pin.port] & ~pin.mask()) | (electrical > 0 ? pin.mask() : 0);
    const PortEdge edge{when, levels_[pin.port], pin.port, driven_[pin.port]};
    judge.on_edges({&edge, 1});
  }
}

Judgement Rig::finish(bool complete) {
  run_until(std::max(now_, changes_.back().time + 3 * ms));
  return judge.finish(now_, complete);
}

Judgement judge_of(const std::string& gcode, const Recording& recording,
                   const Overrides& overrides) {
  Rig rig(overrides);
  rig.send(gcode);
  rig.load(recording);
  return rig.finish();
}

Rules fired(const Judgement& judgement) {
  Rules rules;
  for (const Violation& violation : judgement.violations) rules.insert(violation.rule);
  return rules;
}

}  // namespace stepbench::test
