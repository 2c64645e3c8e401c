// For tests of bad input.
#pragma once

#include <string>

#include "harness/base/error.hpp"

namespace stepbench::test {

// The message of the InputError that `action` throws, or "accepted".
template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const harness::InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace stepbench::test
