#include "tests/hil/board/board_rig.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <stdexcept>

namespace stepbench::test {
namespace {

Arguments board_arguments(const TempDir& dir, Arguments more) {
  if (std::ranges::count(more, "--rmi") == 0)
    more.insert(more.end(), {"--link", dir.path() / "tty"});
  more.insert(more.begin(), {"stepbench", "board", "--json"});
  return more;
}

}  // namespace

VirtualBoard::VirtualBoard(Arguments more)
    : process_(board_arguments(dir_, std::move(more)), dir_.path()) {
  const std::string ready = "Ready on ";
  eventually([this] { return process_.err().find('\n') != std::string::npos; });
  const std::string said = process_.err();
  if (!said.starts_with(ready)) throw std::runtime_error("the board did not start: " + said);
  port_ = said.substr(ready.size(), said.find('\n') - ready.size());
}

Arguments VirtualBoard::command(const std::string& toml, const Arguments& more) const {
  Arguments all{"stepbench", "run",   dir_.write("case.toml", toml), "--json", "--port",
                port_,       "--set", "host.timeout_s=60",           "--set",  "time_limit_s=600"};
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

Outcome VirtualBoard::end(int signal) {
  process_.signal(signal);
  return process_.wait();
}

harness::Report VirtualBoard::verdict() { return end(SIGINT).report(); }

Terminal::Terminal(const std::string& port)
    : descriptor_(open(port.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  if (descriptor_ < 0) throw std::runtime_error("cannot open " + port);
}

Terminal::~Terminal() { close(descriptor_); }

std::string Terminal::ask(const std::string& text, const std::string& part) const {
  if (write(descriptor_, text.data(), text.size()) != std::ssize(text)) return "cannot write";
  std::string heard;
  eventually([&] {
    std::array<char, 4096> buffer{};
    heard.append(buffer.data(),
                 std::max<ssize_t>(read(descriptor_, buffer.data(), buffer.size()), 0));
    const std::size_t at = heard.find(part);
    return at != std::string::npos && heard.find('\n', at) != std::string::npos;
  });
  return heard;
}

bool has_sent_line(const Process& sender, unsigned long line) {
  const std::string key = "\"line\":";
  const std::string said = sender.out();
  const std::size_t at = said.rfind(key);
  return at != std::string::npos && std::strtoul(&said[at + key.size()], nullptr, 10) >= line;
}

std::string moves_along_x(int count, int step_mm, int feed_mm_min) {
  std::string toml = "gcode = '''\n";
  for (int move = 1; move <= count; ++move) {
    toml += "G1 X" + std::to_string(move * step_mm) + " F" + std::to_string(feed_mm_min) + '\n';
  }
  return toml + "'''\n";
}

}  // namespace stepbench::test
