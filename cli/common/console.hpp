// Whoever watches a batch: a person at a terminal, or a program on the --control channel.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/common/worker.hpp"

namespace stepbench::cli {

struct RunningCase {
  std::size_t index = 0;
  const Case* one = nullptr;
  harness::Progress progress;
};

class Console {
 public:
  Console(std::size_t cases, bool control);
  ~Console() { clear(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  // Takes what has come in on the control channel, without waiting.
  Wish wish();
  // At most ten times a second: the progress bar, or the control channel's progress objects.
  void show(const std::vector<RunningCase>& running, std::size_t finished, double elapsed_s);
  // Takes the bar away, before anything else is printed.
  void clear();

 private:
  void read_control();
  void obey(const std::string& word);
  void draw_bar(const std::vector<RunningCase>& running, std::size_t finished);

  std::size_t cases_;
  bool control_;
  bool terminal_;
  bool bar_drawn_ = false;
  double since_shown_s_ = 0;
  Wish wish_ = Wish::run;
  std::string word_;
};

}  // namespace stepbench::cli
