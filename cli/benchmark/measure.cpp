#include "cli/benchmark/measure.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <memory>

#include "harness/base/error.hpp"

namespace stepbench::cli {
namespace {

harness::RunError system_refused(const std::string& what) {
  return harness::RunError("cannot " + what + ": " + std::strerror(errno));
}

double seconds_in(const timeval& time) { return time.tv_sec + time.tv_usec * 1e-6; }

// Takes a process's output without ever making it wait, and goes when it is closed.
class Spool {
 public:
  Spool() : file_(std::tmpfile(), &std::fclose) {
    if (!file_) throw system_refused("make a temporary file");
  }

  int descriptor() const { return fileno(file_.get()); }
  std::string last(off_t bytes) const {
    const off_t size = lseek(descriptor(), 0, SEEK_END);
    std::string text(std::clamp<off_t>(size, 0, bytes), '\0');
    const off_t from = size - static_cast<off_t>(text.size());
    text.resize(std::max<ssize_t>(pread(descriptor(), text.data(), text.size(), from), 0));
    return text;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

[[noreturn]] void do_measured(const std::function<int()>& work, const Spool& output,
                              const Spool& errors) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(output.descriptor(), STDOUT_FILENO);
  dup2(errors.descriptor(), STDERR_FILENO);
  _exit(work());
}

}  // namespace

Measurement measure(const std::function<int()>& work) {
  const Spool output;
  const Spool errors;
  std::fflush(nullptr);
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child < 0) throw system_refused("start a process");
  if (child == 0) do_measured(work, output, errors);

  int status = 0;
  rusage usage{};
  if (wait4(child, &status, 0, &usage) < 0) throw system_refused("wait for a process");
  return {.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          .cpu_s = seconds_in(usage.ru_utime) + seconds_in(usage.ru_stime),
          .wall_s = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          .peak_mb = usage.ru_maxrss * 1024 / 1e6,
          .output = output.last(1 << 20),
          .errors = errors.last(2000)};
}

Measurement measure(const std::vector<std::string>& command) {
  return measure([&command] {
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
    words.push_back(nullptr);
    execv(words.front(), words.data());
    std::perror(words.front());
    return 127;
  });
}

}  // namespace stepbench::cli
