// Keeps a real machine's heaters, laser and spindle off.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "harness/job/job.hpp"

namespace stepbench::hil {

// It goes by the text as well as by the machine's config, which need not be the real board's.
class OutputGuard {
 public:
  explicit OutputGuard(const harness::Machine& machine);

  // Takes out of the line's text what could turn one of them on. Its motion stays; if nothing
  // does, the text is empty.
  void disarm(harness::JobLine& line);
  // Empty if nothing was withheld.
  std::optional<std::string> notice() const;

 private:
  std::vector<double> live_codes_;  // M-codes
  bool has_laser_;
  bool power_is_zero_ = false;
  std::uint64_t withheld_ = 0;
  std::uint32_t first_line_ = 0;
};

}  // namespace stepbench::hil
