#include "core/gcode/dispatcher.hpp"

#include <algorithm>
#include <array>

namespace stepbench::core::gcode {
namespace {

// Whether the path is the same without a code that no handler knows.
bool is_harmless(Code code) {
  if (code.letter != 'G') return true;
  constexpr std::array<unsigned, 19> tenths{90,  100, 110, 150, 290, 291, 292, 320, 400, 430,
                                            490, 500, 611, 690, 800, 911, 970, 980, 990};
  const unsigned wanted = code.number * 10U + code.subcode;
  return wanted == 1230 || std::find(tenths.begin(), tenths.end(), wanted) != tenths.end();
}

}  // namespace

void Dispatcher::begin(std::string_view text) {
  reply_.preface = {};
  reply_.detail = {};
  has_command_ = false;
  problem_ = parser_.parse(text);
}

Outcome Dispatcher::run(Filter filter) {
  if (!problem_.empty()) return reply_.refuse(problem_);
  for (;; has_command_ = false) {
    if (!has_command_) {
      if (!parser_.next(command_)) return Outcome::done;
      if (filter != nullptr && !filter(command_)) return Outcome::ignored;
      has_command_ = true;
      known_ = begun_ = false;
      handler_ = 0;
    }
    const Outcome outcome = offer();
    if (outcome != Outcome::done) return outcome;
  }
}

Outcome Dispatcher::offer() {
  for (; handler_ < handlers_.size(); ++handler_) {
    Handler& handler = *handlers_[handler_];
    const Outcome outcome = begun_ ? handler.resume(reply_) : handler.handle(command_, reply_);
    if (outcome != Outcome::ignored && outcome != Outcome::done) {
      begun_ = begun_ || outcome != Outcome::blocked;
      return outcome;
    }
    begun_ = false;
    known_ = known_ || outcome == Outcome::done;
  }
  if (known_ || is_harmless(command_.code)) return Outcome::done;
  reply_.refuse("G");
  reply_.detail << command_.code.number;
  if (command_.code.subcode != 0) reply_.detail << '.' << command_.code.subcode;
  reply_.detail << " is not supported";
  return Outcome::refused;
}

}  // namespace stepbench::core::gcode
