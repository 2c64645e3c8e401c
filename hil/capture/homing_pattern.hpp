// Finds the end of a homing in the steps alone. A motor runs to its endstop, backs off by the
// configured length, and comes back; the first step that is none of these is the job's again.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "harness/checks/follower.hpp"
#include "harness/job/job.hpp"
#include "hil/capture/wiring.hpp"

namespace stepbench::hil {

class HomingPattern {
 public:
  // `captured` has a bit for each motor whose steps it is given.
  HomingPattern(const harness::Machine& machine, const harness::Homing& homing, unsigned captured);

  // False for a step that does not belong to the homing.
  bool take(const harness::checks::StepEvent& step);
  // What the pins still owe; empty once each motor has come back to its endstop.
  std::string missing() const;

 private:
  struct Approach {
    std::size_t motor = 0;
    bool toward_negative = true;
    std::int64_t retract_steps = 0;
    std::int64_t backed_steps = 0;
    bool came_back = false;
  };

  std::vector<Approach> approaches_;
};

// Why these channels cannot show where the job's homing ends; empty if they can.
std::optional<std::string> homing_obstacle(const harness::Scenario& scenario, const Wiring& wiring);

}  // namespace stepbench::hil
