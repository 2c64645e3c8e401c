#include "cli/common/console.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "cli/common/output.hpp"
#include "cli/common/stop_signals.hpp"
#include "harness/text/words.hpp"

namespace stepbench::cli {
namespace {

constexpr double show_every_s = 0.1;
constexpr std::size_t bar_cells = 24;
constexpr std::size_t longest_control_word = 64;

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string progress_json(const RunningCase& running, std::size_t cases) {
  const harness::Progress& progress = running.progress;
  const std::string& out = running.one->outputs.out;
  return fmt::format(R"({{"progress":{{"case":{},"cases":{},"scenario":{},"share":{:.4f},)"
                     R"("simulated_s":{:.6f},"line":{},"paused":{},"out":{}}}}})",
                     running.index + 1, cases, harness::json_string(running.one->name),
                     progress.share, progress.simulated_s, progress.line, progress.paused,
                     out.empty() ? "null" : harness::json_string(out));
}

}  // namespace

Console::Console(std::size_t cases, bool control)
    : cases_(cases), control_(control), terminal_(is_capable_terminal(stderr)) {}

Wish Console::wish() {
  if (StopSignals::received()) wish_ = Wish::stop;
  if (control_ && wish_ != Wish::stop) read_control();
  return wish_;
}

void Console::read_control() {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  if (poll(&input, 1, 0) <= 0) return;
  std::array<char, 4096> bytes{};
  const ssize_t count = read(STDIN_FILENO, bytes.data(), bytes.size());
  if (count <= 0) wish_ = Wish::stop;
  for (const char letter : std::string_view(bytes.data(), std::max<ssize_t>(count, 0))) {
    if (letter == '\n') {
      obey(std::exchange(word_, {}));
    } else if (letter != '\r' && word_.size() < longest_control_word) {
      word_ += letter;
    }
  }
}

void Console::obey(const std::string& word) {
  if (wish_ == Wish::stop || word.empty()) return;
  if (word == "pause") {
    wish_ = Wish::pause;
  } else if (word == "resume") {
    wish_ = Wish::run;
  } else if (word == "stop") {
    wish_ = Wish::stop;
  } else {
    put(stderr,
        fmt::format("--control: {} is not pause, resume or stop\n", harness::in_quotes(word)));
  }
}

void Console::show(const std::vector<RunningCase>& running, std::size_t finished,
                   double elapsed_s) {
  since_shown_s_ += elapsed_s;
  if (since_shown_s_ < show_every_s || running.empty()) return;
  since_shown_s_ = 0;
  if (control_) {
    for (const RunningCase& one : running) put(stdout, progress_json(one, cases_) + '\n');
  } else if (terminal_) {
    draw_bar(running, finished);
  }
}

void Console::draw_bar(const std::vector<RunningCase>& running, std::size_t finished) {
  auto done = static_cast<double>(finished);
  for (const RunningCase& one : running) done += one.progress.share;
  const double share = std::clamp(done / static_cast<double>(cases_), 0.0, 1.0);
  const harness::Progress& first = running.front().progress;
  const std::string detail =
      cases_ > 1 ? fmt::format("{} of {} cases", finished, cases_)
                 : fmt::format("line {}, {:.1f} s into the job", first.line, first.simulated_s);
  const std::string bar = fmt::format("[{:<{}}] {:3.0f}%  {}",
                                      std::string(static_cast<std::size_t>(share * bar_cells), '#'),
                                      bar_cells, share * 100, detail);
  put(stderr, fmt::format("\r{}\033[K", bar.substr(0, terminal_columns() - 1)));
  bar_drawn_ = true;
}

void Console::clear() {
  if (std::exchange(bar_drawn_, false)) put(stderr, "\r\033[K");
}

}  // namespace stepbench::cli
