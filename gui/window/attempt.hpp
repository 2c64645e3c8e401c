// Turns a failure to read or write into words for the user.
#pragma once

#include <stdexcept>

#include "gui/model/text.hpp"

namespace stepbench::gui {

// Empty if it went well.
template <class Work>
QString attempt(const Work& work) {
  try {
    work();
    return {};
  } catch (const std::runtime_error& error) {
    return shown(error.what());
  }
}

}  // namespace stepbench::gui
