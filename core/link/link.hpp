// The serial link as the machine sees it: whole, checked lines in; replies and reports out.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/link/probe.hpp"
#include "core/link/settings_block.hpp"

namespace stepbench::core::link {

// The bytes that act out of band: Ctrl-X, `?`, `!` and `~`.
enum class Realtime : std::uint8_t { halt, status, hold, resume };

struct Line {
  std::string_view text;  // without number, checksum and line end; valid until it is answered
  std::uint32_t number;   // its N; for a line with none, that of the last line that had one
};

struct Telemetry {
  probe::State state;
  std::uint16_t queue_bytes;
  std::uint16_t queue_peak_bytes;
  std::uint16_t queue_moves;
  std::uint16_t queue_peak_moves;
  std::uint32_t underruns;
  std::array<std::int32_t, settings::motor_count> position_steps;  // from start or last homing
};

// What the link needs of the machine.
class Listener {
 public:
  // From the UART interrupt.
  virtual void on_realtime(Realtime command) = 0;
  // From the UART interrupt: service() or take_line() has something to do.
  virtual void on_link_activity() = 0;
  // From tick(): a bench host that promised to keep talking has gone silent.
  virtual void on_host_silent() = 0;
  virtual Telemetry telemetry() const = 0;

 protected:
  ~Listener() = default;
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
};

}  // namespace stepbench::core::link
