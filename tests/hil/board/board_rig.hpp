// `stepbench board` in the background, and ways to talk to it.
#pragma once

#include <string>

#include "tests/support/program.hpp"

namespace stepbench::test {

class VirtualBoard {
 public:
  // On a pseudo-terminal of its own, unless `more` has --rmi. Returns once it is ready.
  explicit VirtualBoard(Arguments more = {});

  const std::string& port() const { return port_; }
  const TempDir& dir() const { return dir_; }
  // The arguments that run a scenario with this text on it. The time-out is one for a busy
  // computer.
  Arguments command(const std::string& toml, const Arguments& more = {}) const;
  Outcome run(const std::string& toml, const Arguments& more = {}) const {
    return run_program(command(toml, more));
  }
  Outcome end(int signal);
  // Ends it, and gives what its pins did.
  harness::Report verdict();

 private:
  TempDir dir_;
  Process process_;
  std::string port_;
};

// A plain client of a serial port, which takes no lock.
class Terminal {
 public:
  explicit Terminal(const std::string& port);
  ~Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  int descriptor() const { return descriptor_; }
  // Sends `text`, and gives all that comes until `part` has, or for a minute.
  std::string ask(const std::string& text, const std::string& part = "ok") const;

 private:
  int descriptor_;
};

// Whether `stepbench run --control` has told of this line, or a later one, being sent.
bool has_sent_line(const Process& sender, unsigned long line);

// A scenario's job: this many moves along X, each `step_mm` further. Move n is on line n.
std::string moves_along_x(int count, int step_mm, int feed_mm_min);

}  // namespace stepbench::test
