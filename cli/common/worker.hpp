// One case in a process of its own, so that its crash or hang is only its own.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>
#include <string>

#include "cli/common/case.hpp"

namespace stepbench::cli {

// What the user wants of the cases at present.
enum class Wish : std::uint8_t { run, pause, stop };

class Worker {
 public:
  // Starts the process. Throws RunError if the system refuses one.
  Worker(const Case& one, Wish wish, std::optional<double> timeout_s);
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  // It is readable when collect() has something to do.
  int descriptor() const { return pipe_; }
  // Returns the report once the process has ended.
  std::optional<harness::Report> collect();
  // Passes the wish on, and ends a process that hangs or is out of time.
  void supervise(Wish wish, double elapsed_s);
  harness::Progress progress() const;

 private:
  struct Mailbox;

  [[noreturn]] void work(int pipe);
  harness::Report report_after(int wait_status) const;

  const Case& case_;
  std::optional<double> timeout_s_;
  Mailbox* mailbox_ = nullptr;  // shared with the process
  pid_t pid_ = -1;
  int pipe_ = -1;
  std::string received_;
  std::uint64_t last_beat_ = 0;
  double running_s_ = 0;
  double silent_s_ = 0;
  double stopping_s_ = 0;
  std::string why_ended_;  // where it was not the user's wish
};

}  // namespace stepbench::cli
