// A judge, and a stand-in for a firmware whose pins a test can doctor.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "harness/checks/judge.hpp"

namespace stepbench::test {

using harness::Cycles;
using Rules = std::set<std::string>;
using Overrides = std::vector<std::string>;

inline constexpr Cycles ms = harness::cycles_per_ms;
inline constexpr Cycles us = harness::cycles_per_us;

struct Step {
  Cycles time;
  std::size_t motor;
  bool negative;
};

struct Write {
  Cycles time;
  std::size_t output;
  double value;
};

// What a firmware did. Steps are in time order, and so are writes.
struct Recording {
  std::vector<Step> steps;
  std::vector<Write> writes;
  std::vector<Cycles> move_ends;

  // Makes all that came after `time` later.
  void delay_after(Cycles time, Cycles by);
  void cut_steps_after(Cycles time);
  Cycles end() const;
};

// What a faultless firmware does with this G-code, from `start` on.
Recording record(const std::string& gcode, const Overrides& overrides = {}, Cycles start = 20 * ms);

class Rig {
 public:
  explicit Rig(const Overrides& overrides = {}, harness::JudgeObserver* observer = nullptr);

  // The lines are accepted at once.
  void send(const std::string& gcode);
  // Turns a recording into edges, which the judge gets as time passes.
  void load(const Recording& recording);
  void run_until(Cycles time);
  harness::Judgement finish(bool complete = true);

  harness::Scenario scenario;
  harness::Interpreter interpreter;
  harness::Judge judge;

 private:
  struct Change {
    Cycles time;
    harness::Pin pin;
    double level;  // with any inversion undone
    bool is_duty = false;
  };

  void load_write(const Write& write, Cycles until);

  std::vector<Change> changes_;
  std::size_t played_ = 0;
  std::array<std::uint32_t, 5> levels_{};
  std::array<std::uint32_t, 5> driven_{};
  std::uint32_t lines_ = 0;
  Cycles now_ = 0;
};

harness::Judgement judge_of(const std::string& gcode, const Recording& recording,
                            const Overrides& overrides = {});
Rules fired(const harness::Judgement& judgement);

}  // namespace stepbench::test
