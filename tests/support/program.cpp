#include "tests/support/program.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <set>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "harness/base/paths.hpp"

namespace stepbench::test {
namespace {

[[noreturn]] void become(const Arguments& command, const std::filesystem::path& folder) {
  const char* path = std::getenv("PATH");
  const std::string search = harness::program_dir().string() + ':' + (path != nullptr ? path : "");
  setenv("PATH", search.c_str(), 1);
  // A shell that started the tests in the background has left this ignored.
  std::signal(SIGINT, SIG_DFL);
  std::vector<char*> words;
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  if (chdir(folder.c_str()) == 0) execvp(words.front(), words.data());
  std::perror(words.front());
  _exit(127);
}

}  // namespace

std::vector<harness::Report> Outcome::reports() const {
  std::vector<harness::Report> found;
  std::istringstream lines(out);
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("{\"progress\"")) found.push_back(harness::parse_report(line, line));
  }
  return found;
}

harness::Report Outcome::report() const {
  const std::vector<harness::Report> found = reports();
  if (found.size() != 1) throw std::runtime_error("expected one report, and got:\n" + out + err);
  return found.front();
}

Process::Process(const Arguments& command, const std::filesystem::path& folder) {
  const int out_file = open(streams_.write("out", "").c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  const int err_file = open(streams_.write("err", "").c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0) pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot start " + command.front());
  setpgid(pid_, pid_);
  if (pid_ == 0) {
    dup2(ends[0], STDIN_FILENO);
    dup2(out_file, STDOUT_FILENO);
    dup2(err_file, STDERR_FILENO);
    become(command, folder);
  }
  input_ = ends[1];
  for (const int file : {ends[0], out_file, err_file}) close(file);
}

Process::~Process() {
  close_input();
  if (pid_ <= 0) return;
  signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Process::type(const std::string& text) const {
  send(input_, text.data(), text.size(), MSG_NOSIGNAL);
}

void Process::close_input() {
  if (input_ >= 0) close(std::exchange(input_, -1));
}

void Process::signal(int number) const {
  if (pid_ > 0) kill(-pid_, number);
}

std::string Process::out() const { return read_file(streams_.path() / "out"); }
std::string Process::err() const { return read_file(streams_.path() / "err"); }

Outcome Process::wait() {
  int status = 0;
  rusage usage{};
  if (pid_ <= 0 || wait4(std::exchange(pid_, -1), &status, 0, &usage) < 0) {
    throw std::runtime_error("there is no process to wait for");
  }
  const int code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return {code, out(), err(), usage.ru_maxrss};
}

Outcome run_program(const Arguments& command, const std::filesystem::path& folder) {
  Process process(command, folder);
  process.close_input();
  return process.wait();
}

Outcome run_stepbench(Arguments arguments, const std::filesystem::path& folder) {
  arguments.insert(arguments.begin(), harness::program_dir() / "stepbench");
  return run_program(arguments, folder);
}

Outcome run_shell(const std::string& script, const std::filesystem::path& folder) {
  return run_program({"bash", "-o", "pipefail", "-ec", script}, folder);
}

Outcome run_scenario(const std::string& toml, const Arguments& more) {
  const TempDir folder;
  Arguments arguments{"run", folder.write("case.toml", toml), "--json"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  return run_stepbench(arguments);
}

bool eventually(const std::function<bool()>& condition) {
  constexpr int tries = 6000;
  constexpr useconds_t between_us = 10'000;
  for (int attempt = 0; attempt < tries; ++attempt) {
    if (condition()) return true;
    usleep(between_us);
  }
  return false;
}

std::vector<std::string> rules_of(const harness::Report& report) {
  std::set<std::string> rules;
  for (const harness::Violation& violation : report.violations) rules.insert(violation.rule);
  return {rules.begin(), rules.end()};
}

}  // namespace stepbench::test
