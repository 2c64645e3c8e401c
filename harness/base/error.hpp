// The two ways in which a run ends without a verdict.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace stepbench::harness {

// Bad input or usage: exit code 2. Reads "file:line: cause"; line 0 stands for the whole file.
// The cause says what is wrong and what to do.
class InputError : public std::runtime_error {
 public:
  InputError(const std::string& file, std::size_t line, const std::string& cause)
      : std::runtime_error(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause),
        line_(line) {}

  std::size_t line() const { return line_; }

 private:
  std::size_t line_;
};

// The run could not be completed (port lost, no answer, time-out, full disk): exit code 3.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace stepbench::harness
