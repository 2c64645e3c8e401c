// Takes axes to their endstops: fast, back a little, and slowly again.
//
// A move ends for all its motors as soon as one switch closes. So axes home one after the other,
// and a delta's towers go on together until the last of them has arrived.
#pragma once

#include <cstdint>

#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class Homing final : public motion::Stepper::Guard {
 public:
  explicit Homing(const Context& context) : context_(context) {}

  // With an empty queue. Axes that have no endstop are passed over.
  void begin(motion::Motors axes);
  // Until it no longer gives `homing`.
  Outcome advance(Reply& reply);
  void abandon();
  bool active() const { return axes_ != 0; }

  bool tripped() override { return pressed(watched_) != 0; }

 private:
  enum class Phase : std::uint8_t { fast, back, slow };

  motion::Motors pressed(motion::Motors axes) const;
  void begin_group();
  void move(motion::Motors axes);
  Outcome fail(motion::Motors axes, std::string_view what, Reply& reply);
  void finish();

  Context context_;
  motion::Motors axes_ = 0;     // all that this command homes
  motion::Motors left_ = 0;     // of those
  motion::Motors group_ = 0;    // of those, the ones that move now
  motion::Motors watched_ = 0;  // of those, the ones that have yet to arrive
  Phase phase_ = Phase::fast;
};

}  // namespace stepbench::core::modules
