// What it takes to act on commands. Nothing here blocks: a handler that must wait says so.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/gcode/command.hpp"
#include "core/link/text.hpp"

namespace stepbench::core::gcode {

enum class Outcome : std::uint8_t {
  ignored,  // not this handler's code; it may still have taken note of it
  done,
  refused,  // the reply says why
  blocked,  // nothing has changed: handle() is called again after the next event
  // These have begun, and resume() is called after each event until they end.
  working,   // with no need for an event
  queueing,  // for want of room
  waiting,   // for time or a temperature
  homing,
};

struct Reply {
  link::Text preface;  // a line ahead of the "ok"
  link::Text detail;   // after the "ok"; or the reason for a refusal

  Outcome refuse(std::string_view reason) {
    detail = {};
    detail << reason;
    return Outcome::refused;
  }
};

class Handler {
 public:
  // Every handler is offered every command.
  virtual Outcome handle(const Command& /*command*/, Reply& /*reply*/) { return Outcome::ignored; }
  virtual Outcome resume(Reply& /*reply*/) { return Outcome::done; }

 protected:
  ~Handler() = default;
};

constexpr Outcome done_if(bool finished) { return finished ? Outcome::done : Outcome::blocked; }

}  // namespace stepbench::core::gcode
