// The board's end of a serial port that senders open by a path.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace stepbench::hil {

class PseudoTerminal {
 public:
  // Makes `link` point at a new terminal. It replaces only a link that a dead board left behind,
  // and throws InputError if anything else is there.
  explicit PseudoTerminal(std::filesystem::path link);
  ~PseudoTerminal();
  PseudoTerminal(const PseudoTerminal&) = delete;
  PseudoTerminal& operator=(const PseudoTerminal&) = delete;

  // Readable when a client has sent something.
  int descriptor() const { return master_.number; }
  // Neither waits. As on a wire, what no client is there to read is lost.
  std::string read(std::size_t most_bytes);
  void write(std::string_view bytes);

 private:
  struct Descriptor {
    int number = -1;
    ~Descriptor();
  };

  void make_link();
  void follow_clients();

  std::filesystem::path link_;
  std::filesystem::path device_;
  Descriptor master_;
  Descriptor slave_;  // held open, so that the terminal does not hang up between clients
  Descriptor watch_;  // tells of clients that open and close it
  int clients_ = 0;
  bool listened_to_ = false;
};

}  // namespace stepbench::hil
