#include "hil/serial/pseudo_terminal.hpp"

#include <fcntl.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "harness/base/error.hpp"

namespace stepbench::hil {

namespace fs = std::filesystem;

PseudoTerminal::Descriptor::~Descriptor() {
  if (number >= 0) close(number);
}

PseudoTerminal::PseudoTerminal(fs::path link) : link_(std::move(link)) {
  master_.number = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (master_.number >= 0 && unlockpt(master_.number) == 0) {
    device_ = ptsname(master_.number);
    slave_.number = open(device_.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC);
  }
  termios mode{};
  if (tcgetattr(slave_.number, &mode) != 0) {
    throw harness::RunError(std::string("cannot make a pseudo-terminal: ") + std::strerror(errno));
  }
  // With the default echo, the firmware would read its own replies.
  cfmakeraw(&mode);
  tcsetattr(slave_.number, TCSANOW, &mode);
  watch_.number = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  inotify_add_watch(watch_.number, device_.c_str(), IN_OPEN | IN_CLOSE);
  make_link();
}

PseudoTerminal::~PseudoTerminal() {
  std::error_code ignored;
  if (fs::read_symlink(link_, ignored) == device_) fs::remove(link_, ignored);
}

void PseudoTerminal::make_link() {
  std::error_code error;
  const fs::path old = fs::read_symlink(link_, error);
  // Terminals' numbers are reused, so a dead board's may well be ours now.
  const bool is_stale =
      old.parent_path() == device_.parent_path() && (old == device_ || !fs::exists(old, error));
  if (is_stale) fs::remove(link_, error);
  fs::create_symlink(device_, link_, error);
  if (error == std::errc::file_exists) {
    throw harness::InputError(link_, 0,
                              "something is there already, perhaps another board's link; remove "
                              "it, or give another path");
  }
  if (error) throw harness::InputError(link_, 0, "cannot make the link: " + error.message());
}

void PseudoTerminal::follow_clients() {
  inotify_event event{};
  while (::read(watch_.number, &event, sizeof event) == sizeof event) {
    if ((event.mask & IN_OPEN) != 0) ++clients_;
    if ((event.mask & IN_CLOSE) != 0) clients_ = std::max(clients_ - 1, 0);
    listened_to_ = clients_ > 0;
    if (listened_to_) continue;
    // The next client must not get this one's replies, nor be locked out if this one was killed.
    tcflush(slave_.number, TCIFLUSH);
    ioctl(slave_.number, TIOCNXCL);
  }
}

std::string PseudoTerminal::read(std::size_t most_bytes) {
  std::string bytes(most_bytes, '\0');
  bytes.resize(std::max<ssize_t>(::read(master_.number, bytes.data(), bytes.size()), 0));
  // After the read, so that the last client's leaving cannot flush the replies to these bytes.
  follow_clients();
  // The count of clients can fall short, as the kernel merges like events.
  if (!bytes.empty()) listened_to_ = true;
  return bytes;
}

void PseudoTerminal::write(std::string_view bytes) {
  if (!listened_to_ || bytes.empty()) return;
  [[maybe_unused]] const ssize_t taken = ::write(master_.number, bytes.data(), bytes.size());
}

}  // namespace stepbench::hil
