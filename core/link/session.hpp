// A bench host's side of the protocol: sealed lines, numbered replies, completions and telemetry.
// It lasts from `@hello` to `@bye`; outside it the link speaks as Smoothieware does.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/link/inbox.hpp"
#include "core/link/listener.hpp"
#include "core/link/outbox.hpp"
#include "core/link/text.hpp"

namespace stepbench::core::link {

class Session {
 public:
  // The most replies that one call of receive() posts.
  static constexpr std::size_t max_replies = 2;

  Session(Listener& listener, const settings::Block& settings, Inbox& inbox, Outbox& outbox)
      : listener_(listener), settings_(settings), inbox_(inbox), outbox_(outbox) {}

  bool open() const { return open_; }
  bool completions_wanted() const { return open_ && completions_; }

  // Whether a line that has arrived is for receive(), and not for the machine.
  bool claims(std::string_view line);
  void receive(std::string_view line);
  void service();
  void tick(std::uint32_t now_ms);

  // The machine takes the oldest line kept. Returns its number.
  std::uint32_t take();
  // Whether the machine holds a sealed line that it has yet to answer.
  bool owes_answer() const { return open_ && taken_ != answered_; }
  void answer_ok(std::string_view detail);
  void answer_error(std::string_view text);
  void complete(std::uint32_t number);
  void announce(std::string_view text);
  // Takes no more lines until the next `@hello`.
  void stop();

 private:
  void command(std::string_view name, wire::Fields fields);
  void greet(wire::Fields fields);
  void close();
  void receive_numbered(wire::Fields fields);
  void ask_resend();
  void synchronise(std::uint32_t token);
  void report(wire::Port port, std::uint32_t token);
  void send_settings(std::uint32_t offset);
  void send_profile(std::uint32_t source);
  std::string_view settings_bytes() const;

  Listener& listener_;
  const settings::Block& settings_;
  Inbox& inbox_;
  Outbox& outbox_;

  bool open_ = false;
  bool after_fragment_ = true;  // a reset can cut a line in two
  bool completions_ = false;
  bool resend_asked_ = false;
  bool stopped_ = false;
  Text stop_message_;  // kept, because the first copy may be lost

  // Line numbers: the first of the session, and the last to have got so far.
  std::uint32_t first_ = 0;
  std::uint32_t received_ = 0;
  std::uint32_t taken_ = 0;
  std::uint32_t answered_ = 0;
  std::uint32_t completed_ = 0;
  std::uint32_t completion_posted_ = 0;

  std::uint32_t telemetry_ms_ = 0;
  std::uint32_t watchdog_ms_ = 0;
  std::uint32_t now_ms_ = 0;
  std::uint32_t reported_ms_ = 0;
  std::uint32_t heard_ms_ = 0;
  Outbox::Queue::Marks peaks_{};
};

}  // namespace stepbench::core::link
