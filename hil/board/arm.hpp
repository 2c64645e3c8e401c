// What the stand-in robot controller moves.
#pragma once

#include <array>
#include <cstdint>

#include "harness/base/time.hpp"

namespace stepbench::hil {

// Millimetres from where the arm stood at the start.
using Point = std::array<double, 3>;

class Arm {
 public:
  virtual ~Arm() = default;

  // Adds a move behind those not yet finished. `blend` is from 0 to 1: how much of the machine's
  // cornering speed may be used at its start.
  virtual void move(const Point& to, double speed_mm_s, double blend) = 0;
  // Stops at once, and drops all moves. Clears a fault.
  virtual void abort() = 0;
  virtual void hold(bool held) = 0;

  virtual harness::Cycles now() const = 0;
  virtual std::uint64_t unfinished() const = 0;
  // False at power-on, during an abort and after a fault.
  virtual bool ready() const = 0;
  virtual bool faulted() const = 0;
  virtual Point position() const = 0;
};

}  // namespace stepbench::hil
