// The serial link as the machine sees it: whole, checked lines in; replies and reports out.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/link/inbox.hpp"
#include "core/link/listener.hpp"
#include "core/link/outbox.hpp"
#include "core/link/plain_lines.hpp"
#include "core/link/session.hpp"
#include "core/link/settings_block.hpp"

namespace stepbench::core::link {

struct Line {
  std::string_view text;  // without number, checksum and line end; valid until it is answered
  std::uint32_t number;   // its N; for a line with none, that of the last line that had one
};

// All but on_interrupt() is for the event loop alone.
class Link {
 public:
  // Sets UART0 up, enables its interrupt and sends the banner. `settings` are the live ones.
  Link(Listener& listener, const settings::Block& settings);

  void on_interrupt();
  // Each pass of the event loop.
  void service();
  // From the event clock, every 25 ms.
  void tick(std::uint32_t now_ms);

  // The next line for the machine, once the last is answered and there is room for its reply.
  // Bad checksums, repeats, M110 and the bench's own commands are dealt with here.
  std::optional<Line> take_line();
  // Ends the line taken: "ok", then `detail` after a space. At most 120 characters.
  void answer_ok(std::string_view detail = {});
  // Ends the line taken with a refusal, such as "Error: ..." or "!!".
  void answer_error(std::string_view text);
  // A line of text ahead of the answer. At most two for each line taken; never lost.
  void say(std::string_view text);
  // A line that answers no line: the reply to `?`, a halt, a notice.
  void announce(std::string_view text);

  // All lines up to this one have finished. Sent only if the host has asked for completions.
  void report_completed(std::uint32_t number);
  bool completions_wanted() const;

  // After a halt: forgets the line taken, and all that came before the last Ctrl-X if one came.
  void abandon_input();

 private:
  void sort_arrivals();
  void answer_plainly(std::string_view text);

  Listener& listener_;
  Inbox inbox_;
  Outbox outbox_;
  Session session_;
  PlainLines plain_;
  bool line_open_ = false;
  bool line_is_plain_ = false;
};

}  // namespace stepbench::core::link
