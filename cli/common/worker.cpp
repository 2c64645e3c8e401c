#include "cli/common/worker.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstring>
#include <utility>

#include "cli/common/stop_signals.hpp"
#include "harness/base/error.hpp"

namespace stepbench::cli {
namespace {

// A run reports its progress many times a second; only reading a very large job takes long.
constexpr double hang_s = 120;
// For halting the machine and writing the report, once asked to stop.
constexpr double grace_s = 3;
constexpr double hardware_grace_s = 30;

}  // namespace

struct Worker::Mailbox {
  std::atomic<Wish> wish;
  std::atomic<std::uint64_t> beats;
  std::atomic<double> share;
  std::atomic<double> simulated_s;
  std::atomic<std::uint32_t> line;
  std::atomic<bool> paused;

  harness::Request exchange(const harness::Progress& progress) {
    share = progress.share;
    simulated_s = progress.simulated_s;
    line = progress.line;
    paused = progress.paused;
    ++beats;
    const Wish wanted = wish;
    if (wanted == Wish::stop || StopSignals::received()) return harness::Request::stop;
    if ((wanted == Wish::pause) == progress.paused) return harness::Request::none;
    return progress.paused ? harness::Request::resume : harness::Request::pause;
  }
};

Worker::Worker(const Case& one, Wish wish, std::optional<double> timeout_s)
    : case_(one), timeout_s_(timeout_s) {
  void* page =
      mmap(nullptr, sizeof(Mailbox), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  std::array<int, 2> ends{-1, -1};
  if (page != MAP_FAILED && pipe2(ends.data(), O_CLOEXEC) == 0) {
    mailbox_ = new (page) Mailbox{.wish = wish};
    std::fflush(nullptr);
    pid_ = fork();
  }
  if (pid_ == 0) work(ends[1]);
  const int error = errno;
  close(ends[1]);
  pipe_ = ends[0];
  if (pid_ > 0) return;
  close(pipe_);
  if (page != MAP_FAILED) munmap(page, sizeof(Mailbox));
  throw harness::RunError(
      fmt::format("cannot start a process for it: {}. Lower --jobs.", std::strerror(error)));
}

Worker::~Worker() {
  if (pid_ > 0) {
    kill(pid_, SIGTERM);
    waitpid(pid_, nullptr, 0);
  }
  close(pipe_);
  munmap(mailbox_, sizeof(Mailbox));
}

void Worker::work(int pipe) {
  // It does not outlive its parent; but a real machine is halted first.
  prctl(PR_SET_PDEATHSIG, case_.options.port.empty() ? SIGKILL : SIGTERM);
  if (case_.outputs.json) dup2(STDERR_FILENO, STDOUT_FILENO);
  const std::string json = harness::to_json(
      run_here(case_, [this](const harness::Progress& now) { return mailbox_->exchange(now); }));
  for (std::string_view rest = json; !rest.empty();) {
    const ssize_t written = write(pipe, rest.data(), rest.size());
    if (written < 0) _exit(1);
    rest.remove_prefix(written);
  }
  std::fflush(nullptr);
  _exit(0);
}

std::optional<harness::Report> Worker::collect() {
  std::array<char, 16384> bytes{};
  const ssize_t count = read(pipe_, bytes.data(), bytes.size());
  if (count > 0) {
    received_.append(bytes.data(), count);
    return std::nullopt;
  }
  int status = 0;
  waitpid(std::exchange(pid_, -1), &status, 0);
  return report_after(status);
}

harness::Report Worker::report_after(int wait_status) const {
  if (wait_status == 0 && !received_.empty()) {
    harness::Report report = harness::parse_report(received_, case_.name);
    if (report.ended == "aborted" && !why_ended_.empty()) report.error = why_ended_;
    return report;
  }
  std::string cause = why_ended_;
  if (cause.empty() && stopping_s_ > 0) cause = harness::stopped_by_user;
  if (cause.empty()) {
    cause =
        WIFSIGNALED(wait_status)
            ? fmt::format("the run crashed ({})", strsignal(WTERMSIG(wait_status)))
            : fmt::format("the run ended with no report (exit code {})", WEXITSTATUS(wait_status));
  }
  const harness::Progress last = progress();
  if (last.line > 0) cause += fmt::format(", at {:.3f} s, line {}", last.simulated_s, last.line);
  return error_report(case_, cause);
}

void Worker::supervise(Wish wish, double elapsed_s) {
  if (wish == Wish::run) running_s_ += elapsed_s;
  const std::uint64_t beat = mailbox_->beats;
  silent_s_ = beat == std::exchange(last_beat_, beat) ? silent_s_ + elapsed_s : 0;
  if (why_ended_.empty() && stopping_s_ == 0) {
    if (timeout_s_ && running_s_ > *timeout_s_) {
      why_ended_ = fmt::format("the run took more than the {} s of --timeout", *timeout_s_);
    } else if (!timeout_s_ && silent_s_ > hang_s) {
      why_ended_ = fmt::format("the run hung: it made no progress for {} s", hang_s);
    }
  }
  if (!why_ended_.empty()) wish = Wish::stop;
  mailbox_->wish = wish;
  if (wish == Wish::stop) stopping_s_ += elapsed_s;
  if (stopping_s_ > (case_.options.port.empty() ? grace_s : hardware_grace_s)) kill(pid_, SIGKILL);
}

harness::Progress Worker::progress() const {
  return {mailbox_->share, mailbox_->simulated_s, mailbox_->line, mailbox_->paused};
}

}  // namespace stepbench::cli
