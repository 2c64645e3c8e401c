// A real board has a past: it stands where the last job left it, and in that job's modes.
#pragma once

#include <optional>
#include <string>

#include "harness/job/job.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/target/target.hpp"

namespace stepbench::hil {

struct StartingPoint {
  harness::Position machine_mm{};
  harness::Position work_mm{};  // with the user's offsets, which are left as they are
  harness::Steps steps{};       // by the board's own count
  std::optional<std::string> warning;

  bool at_zero() const { return machine_mm == harness::Position{} && work_mm == machine_mm; }
  // Has the job read from here.
  void apply_to(harness::Interpreter& reader) const;
};

// Puts the board in the modes in which a job starts, and asks where it is. Nothing moves. A board
// that does not say is taken to be at 0. Throws RunError if the channel does.
StartingPoint prepare_board(harness::Channel& board, const harness::Scenario& scenario);

}  // namespace stepbench::hil
