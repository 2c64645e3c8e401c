// The violations of a run: the first of each rule and motor in full, the others as a count.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/base/time.hpp"
#include "harness/base/violation.hpp"

namespace stepbench::harness::checks {

struct Moment {
  Cycles time = 0;
  std::uint32_t line = 0;  // 0: none
};

struct Finding {
  std::string what;
  std::optional<double> measured;
  std::optional<double> limit;
  std::string_view unit;
  std::string_view advice;
};

class Findings {
 public:
  void add(std::string_view rule, std::string_view motor, Moment moment, Finding finding);

  // For the rules that depend on where in the job the pins are. While that is unknown, `path` has
  // fired already, and what they would say is noise.
  void add_if_placed(std::string_view rule, std::string_view motor, Moment moment, Finding finding);
  void set_placed(bool placed) { placed_ = placed; }
  bool placed() const { return placed_; }

  // Takes back a rule that first fired at or after `since`.
  void withdraw(std::string_view rule, Cycles since);

  const std::vector<Violation>& violations() const { return violations_; }

 private:
  std::vector<Violation> violations_;
  bool placed_ = true;
};

inline double to_ms(Cycles time) { return static_cast<double>(time) / cycles_per_ms; }
inline Cycles from_ms(double ms) { return from_seconds(ms / 1e3); }
// "1.21 us"
std::string time_text(Cycles length);

}  // namespace stepbench::harness::checks
