// Asks our core for its settings, its figures and its interrupt profile, one question at a time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/link/wire.hpp"
#include "harness/link/conversation.hpp"

namespace stepbench::harness {

class BenchEnquiry {
 public:
  explicit BenchEnquiry(Conversation& conversation) : talk_(conversation) {}

  // At the first connection: how the settings differ, and where the motors stand.
  void begin_opening(std::uint32_t settings_bytes, std::uint32_t settings_crc);
  // At rest: the position and the peaks.
  void begin_figures(bool with_profile);
  void cancel() { question_.clear(); }

  bool busy() const { return !question_.empty(); }
  // For when the question, or its answer, may have been lost.
  void repeat();
  // Whether the message answers the open question. Periodic telemetry is taken too, but is no
  // answer.
  bool on_message(Cycles time, std::string_view name, core::wire::Fields fields);

 private:
  void ask(std::string_view command, std::uint32_t argument);
  bool is_asked(std::string_view command, std::uint32_t argument) const;
  bool on_settings(core::wire::Fields fields);
  bool on_status(Cycles time, core::wire::Fields fields);
  bool on_marks(core::wire::Fields fields);
  bool on_profile(core::wire::Fields fields);

  Conversation& talk_;
  std::string question_;
  std::uint32_t argument_ = 0;
  std::uint32_t reports_ = 0;
  bool has_status_ = false;
  bool with_profile_ = false;
  std::string settings_;
};

}  // namespace stepbench::harness
