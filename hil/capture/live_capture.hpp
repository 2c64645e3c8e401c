// Records with sigrok-cli while something else goes on.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace stepbench::hil {

class LiveCapture {
 public:
  // Returns once samples are coming. `driver` is as sigrok-cli's --driver takes it. Throws
  // RunError.
  LiveCapture(const std::string& driver, const std::vector<std::string>& channels,
              double sample_rate_hz);
  ~LiveCapture();
  LiveCapture(const LiveCapture&) = delete;
  LiveCapture& operator=(const LiveCapture&) = delete;

  // Ends the recording, and returns its file, which lasts as long as this object.
  // Throws RunError if the analyser gave up before now.
  std::filesystem::path finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace stepbench::hil
