// The host's end of Smoothieware's protocol. An `ok` has no number, so replies are counted. When
// the count is in doubt, a line with a wrong checksum makes the firmware name the line that it
// wants next, and counting starts again from there.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "harness/link/dialects.hpp"

namespace stepbench::harness {
namespace {

constexpr std::string_view wrong_line = "N-1*1\n";
// Its buffer of 256 holds 255, and two wrong lines must always fit.
constexpr std::size_t plain_receive_bytes = 255 - 2 * wrong_line.size();
constexpr std::string_view position_query = "M114.3";
constexpr std::string_view position_reply = "ok APOS:";

template <class Number>
std::optional<Number> number_after(std::string_view text, std::string_view label) {
  const std::size_t at = text.find(label);
  if (at == std::string_view::npos) return std::nullopt;
  Number value{};
  const auto result =
      std::from_chars(text.data() + at + label.size(), text.data() + text.size(), value);
  return result.ec == std::errc() ? std::optional(value) : std::nullopt;
}

class PlainDialect final : public Dialect {
 public:
  PlainDialect(Conversation& talk, bool smoothieware, bool clear_halt)
      : talk_(talk), smoothieware_(smoothieware), clear_halt_(clear_halt) {
    talk.figures.firmware = smoothieware ? "Smoothieware" : "unknown";
    talk.receive_bytes = plain_receive_bytes;
    enter(Phase::settling);
    if (talk.scenario().host.window == Window::completed) {
      talk.fail(DeviceError::Kind::protocol,
                "this firmware does not report when a move has finished. Set host.window to "
                "\"accepted\"");
    }
  }

  void on_line(Cycles time, std::string_view text) override {
    if (text.starts_with('<')) return on_status(text);
    output_at_ = talk_.now();
    if (phase_ == Phase::aborting) {
      if (is_halt(text)) on_halt_confirmed();
    } else if (phase_ == Phase::aborted_closing) {
      if (!text.starts_with(position_reply)) return;
      take_position(text, {});
      end_abort();
    } else if (phase_ == Phase::numbering) {
      if (text.starts_with(smoothieware_ ? position_reply : "ok")) on_numbered(text);
    } else if (phase_ == Phase::streaming || phase_ == Phase::recounting) {
      on_reply(time, text);
    }
  }

  Cycles next_timer() const override {
    if (phase_ == Phase::aborted || (talk_.status.error && phase_ < Phase::aborting)) return never;
    if (phase_ == Phase::streaming && talk_.answered() == talk_.added()) return never;
    return std::min(act_due(), give_up_due());
  }

  void on_timer() override {
    if (talk_.now() >= give_up_due()) return give_up();
    ++tries_;
    switch (phase_) {
      case Phase::settling: enter(Phase::numbering); [[fallthrough]];
      case Phase::numbering: return ask_numbering();
      case Phase::streaming:
        if (!smoothieware_ && may_be_waiting_in_vain()) return begin_recount();
        return ask_status();
      case Phase::recounting:
        if (same_requests_ >= 2) return end_recount();
        if (may_be_waiting_in_vain()) ask_wanted_line();
        return ask_status();
      case Phase::aborting: return ask_status();
      case Phase::aborted_closing: return ask_position();
      case Phase::aborted: return;
    }
  }

  bool has_room(std::string_view text) const override {
    return phase_ == Phase::streaming &&
           talk_.fits(checksummed(talk_.added() + 1, translated(text)).size());
  }

  void send(std::string_view text, NumberedLine line) override {
    // Its position is in millimetres, and the scale is then no longer the machine's.
    if (text.find("M92") != std::string_view::npos) scale_changed_ = true;
    const PerMotor<bool> homes = line.homes;
    add(translated(text), std::move(line));
    if (homes != PerMotor<bool>{}) add_position_query(homes);
  }

  void drain(bool /*last*/) override {
    add("M400", {.purpose = NumberedLine::Purpose::drain, .waits = true});
    add_position_query({});
    drain_line_ = talk_.added();
  }

  void confirm_abort() override {
    drain_line_ = 0;
    stuck_since_ = never;
    enter(Phase::aborting);
  }

  void hold(bool /*held*/) override {
    talk_.warn("the feed hold was not sent: this firmware has none on its UART");
  }

 private:
  enum class Phase {
    settling,   // until the replies to the greetings have ended
    numbering,  // M110
    streaming,
    recounting,
    aborting,
    aborted_closing,
    aborted,
  };

  static bool is_halt(std::string_view text) {
    return text.starts_with("HALTED") || text.starts_with("ALARM");
  }

  // Smoothieware passes over these in a numbered line.
  std::string translated(std::string_view text) const {
    if (text == "$H") return talk_.scenario().machine.grbl_mode ? "G28.2" : "G28";
    if (text == "$X") return "M999";
    return text.starts_with('F') ? fmt::format("G1 {}", text) : std::string(text);
  }

  // Smoothieware runs a line that has lost its star unchecked, and `X15*97` would become X1597. So
  // the checksum stands behind a comment sign.
  std::string checksummed(std::uint32_t number, std::string_view text) const {
    const std::string body = fmt::format("N{} {}{}", number, text, smoothieware_ ? ";" : "");
    return fmt::format("{}*{}\n", body, core::wire::xor_of(body));
  }

  void enter(Phase phase) {
    phase_ = phase;
    tries_ = 0;
    output_at_ = alive_at_ = talk_.now();
  }

  void add(std::string_view text, NumberedLine line) {
    if (talk_.answered() == talk_.added()) output_at_ = alive_at_ = talk_.now();
    line.framed = checksummed(talk_.added() + 1, text);
    talk_.add(std::move(line));
    talk_.figures.position_steps = {};
    if (phase_ == Phase::streaming) talk_.pump();
  }

  void add_position_query(const PerMotor<bool>& homed) {
    if (!smoothieware_) return;
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      if (homed[motor]) talk_.origin_steps[motor].reset();
    }
    add(position_query, {.purpose = NumberedLine::Purpose::position, .homes = homed});
  }

  Cycles act_due() const {
    Cycles wait = 20 * cycles_per_ms << std::min(tries_, 5U);
    if (phase_ == Phase::streaming) wait = 250 * cycles_per_ms;
    if (phase_ == Phase::numbering) wait = cycles_per_second;
    return std::max(output_at_, talk_.line_free()) + talk_.round_trip() + wait;
  }

  // A firmware with no `?` gives no sign of life while it dwells.
  Cycles give_up_due() const {
    const NumberedLine* oldest = talk_.line(talk_.answered() + 1);
    const bool lost = phase_ >= Phase::aborting && talk_.status.error &&
                      talk_.status.error->kind == DeviceError::Kind::silent;
    return std::min(alive_at_, stuck_since_) + talk_.round_trip() +
           (oldest != nullptr ? oldest->dwell : 0) +
           (lost ? std::min(talk_.timeout(), cycles_per_second) : talk_.timeout());
  }

  void give_up() {
    if (phase_ == Phase::aborting) {
      talk_.fail(DeviceError::Kind::silent,
                 "the board did not confirm the halt. Check that the machine has stopped");
    }
    if (phase_ >= Phase::aborting) return end_abort();
    if (stuck_since_ >= alive_at_) return talk_.fail_silent();
    talk_.fail(DeviceError::Kind::silent,
               fmt::format("the link is too noisy: this line has not arrived whole in {:g} s",
                           talk_.scenario().host.timeout_s),
               stuck_line_);
  }

  void ask_status() {
    if (std::exchange(status_owed_, true) && smoothieware_) talk_.begin_recovery();
    talk_.transmit({&core::wire::status_byte, 1});
  }
  void ask_position() { talk_.transmit(fmt::format("\n{}\n", position_query)); }
  void ask_wanted_line() { talk_.transmit(fmt::format("{0}{0}", wrong_line)); }

  // M110 is taken whatever its checksum. The query behind it shows that it has set the number, and
  // is a line like any other, which the firmware may ask for again.
  void ask_numbering() {
    if (!smoothieware_) {
      talk_.transmit(checksummed(talk_.added(), "M110"));
      return;
    }
    if (talk_.answered() == talk_.added()) {
      add_position_query(talk_.has_connected ? PerMotor<bool>{} : PerMotor<bool>{true, true, true});
    }
    talk_.transmit(fmt::format("\n{}{}{}", clear_halt_ ? "M999\n" : "",
                               checksummed(talk_.added() - 1, "M110"),
                               talk_.line(talk_.added())->framed));
  }

  void on_numbered(std::string_view text) {
    if (smoothieware_) take_position(text, talk_.line(talk_.added())->homes);
    talk_.forget_lines();
    talk_.status.connected = talk_.has_connected = true;
    enter(Phase::streaming);
  }

  // The reply has no check, so it is not believed over a link that does damage.
  void take_position(std::string_view text, const PerMotor<bool>& is_origin) {
    for (const std::size_t motor : {motor_x, motor_y, motor_z}) {
      const auto mm = number_after<double>(text, fmt::format(" {}:", motor_names[motor]));
      if (!mm || !std::isfinite(*mm) || scale_changed_ || talk_.link_harmed()) continue;
      const std::int64_t steps =
          std::llround(*mm * talk_.scenario().machine.motors[motor].steps_per_mm);
      std::optional<std::int64_t>& origin = talk_.origin_steps[motor];
      if (is_origin[motor]) origin = steps;
      if (origin) talk_.figures.position_steps[motor] = steps - *origin;
    }
  }

  // A heater wait prints temperatures, and a dwell has a known length.
  bool may_be_waiting_in_vain() const {
    const NumberedLine* oldest = talk_.line(talk_.answered() + 1);
    if (oldest == nullptr || !oldest->waits) return idle_ || !smoothieware_;
    return (idle_ || !smoothieware_) &&
           talk_.now() > std::max(output_at_, busy_at_) + oldest->dwell + 2 * cycles_per_second;
  }

  void on_status(std::string_view text) {
    status_owed_ = false;
    const bool alarm = text.starts_with("<Alarm");
    idle_ = text.starts_with("<Idle");
    if (!idle_) busy_at_ = talk_.now();
    if (phase_ == Phase::aborting) {
      if (alarm) return on_halt_confirmed();
      talk_.transmit_halt();
    } else if (phase_ == Phase::streaming || phase_ == Phase::recounting) {
      alive_at_ = talk_.now();
      if (alarm) {
        talk_.fail(DeviceError::Kind::halted, halt_message("it is in alarm", talk_.link_harmed()));
      } else if (phase_ == Phase::streaming && talk_.answered() < talk_.transmitted() &&
                 may_be_waiting_in_vain()) {
        begin_recount();
      }
    }
  }

  void on_reply(Cycles time, std::string_view text) {
    if (text == "ok - ignored") {
      if (phase_ == Phase::streaming) begin_recount();
    } else if (text == "ok" || text.starts_with("ok ")) {
      on_ok(time, text);
    } else if (text.starts_with("rs N")) {
      on_resend_request(number_after<std::uint32_t>(text, "rs N").value_or(0));
    } else if (text == "!!" || text.starts_with("Error") || text.starts_with("error:")) {
      on_refusal(text);
    } else if (is_halt(text)) {
      talk_.fail(DeviceError::Kind::halted, halt_message(text, talk_.link_harmed()));
    } else if (text.find("Smoothie Running") != std::string_view::npos) {
      talk_.origin_steps = {};
      talk_.fail(DeviceError::Kind::restarted, "the board was reset during the job");
    } else {
      talk_.pass_on(time, text);
    }
  }

  void on_ok(Cycles time, std::string_view text) {
    alive_at_ = talk_.now();
    idle_ = false;
    if (same_requests_ > 0) return;  // all that follows a refused line is refused
    const std::uint32_t number = talk_.answered() + 1;
    if (number > talk_.transmitted()) {
      if (phase_ == Phase::streaming && !talk_.link_harmed()) {
        talk_.break_rule("an `ok` that answers no line", number - 1);
      }
      return;
    }
    const NumberedLine& line = *talk_.line(number);
    const bool is_query = line.purpose == NumberedLine::Purpose::position;
    const bool is_position = text.starts_with(position_reply);
    if (is_query != is_position && (is_query || line.framed.find("M114") == std::string::npos)) {
      if (is_query && !talk_.link_harmed()) talk_.break_rule("an `ok` too many", number - 1);
      if (phase_ == Phase::streaming) begin_recount();
      return;
    }
    if (is_query) take_position(text, line.homes);
    if (!is_query && text.size() > 3) talk_.pass_on(time, text.substr(3));
    if (number >= stuck_line_) stuck_since_ = never;
    talk_.accept_through(number, time);
    if (phase_ == Phase::streaming) go_on();
  }

  void go_on() {
    if (drain_line_ != 0 && talk_.answered() >= drain_line_) {
      talk_.status.drained = talk_.added() == drain_line_;
      drain_line_ = 0;
    }
    talk_.pump();
  }

  // A G1 gets its `ok` before it is looked at, so its error comes in the next line's turn.
  void on_refusal(std::string_view text) {
    if (text.starts_with("error:Unsupported command") && talk_.link_harmed()) {
      if (phase_ == Phase::streaming) begin_recount();  // a damaged line, taken for a shell command
      return;
    }
    const auto is_g1 = [this](std::uint32_t number) {
      const NumberedLine* line = talk_.line(number);
      return line != nullptr && (line->framed.find(" G1 ") != std::string::npos ||
                                 line->framed.find(" G1X") != std::string::npos);
    };
    const bool locked = text == "!!" || text == "error:Alarm lock";
    if (locked && talk_.status.completed > 0) {
      return talk_.fail(DeviceError::Kind::halted,
                        halt_message("it is in alarm", talk_.link_harmed()));
    }
    const std::uint32_t next = talk_.answered() + 1;
    const bool after_ok = !locked && is_g1(next - 1);
    talk_.fail(DeviceError::Kind::refused, refusal_message(text), after_ok ? next - 1 : next);
  }

  void on_resend_request(std::uint32_t number) {
    alive_at_ = talk_.now();
    if (phase_ == Phase::streaming) begin_recount();
    if (number != talk_.ever_transmitted() + 1 &&
        (number > talk_.ever_transmitted() || talk_.line(number) == nullptr)) {
      stuck_since_ = std::min(stuck_since_, talk_.now());
      stuck_line_ = talk_.answered() + 1;
      return;
    }
    // Twice the same number, since a reply can be damaged too.
    same_requests_ = number == wanted_ ? same_requests_ + 1 : 1;
    wanted_ = number;
    idle_ = true;
    tries_ = 0;
  }

  void begin_recount() {
    phase_ = Phase::recounting;
    tries_ = same_requests_ = 0;
    talk_.begin_recovery();
    ask_wanted_line();
  }

  void end_recount() {
    if (wanted_ > talk_.answered() + 1 && !talk_.link_harmed()) {
      talk_.break_rule("a line was taken and never answered", talk_.answered() + 1);
    }
    talk_.accept_through(wanted_ - 1, talk_.now());
    if (wanted_ <= talk_.transmitted()) {
      if (wanted_ != stuck_line_ || stuck_since_ == never) stuck_since_ = talk_.now();
      stuck_line_ = wanted_;
      talk_.rewind(wanted_);
    } else {
      stuck_since_ = never;
    }
    same_requests_ = 0;
    idle_ = false;
    enter(Phase::streaming);
    go_on();
  }

  void on_halt_confirmed() {
    if (!smoothieware_) return end_abort();
    enter(Phase::aborted_closing);
    ask_position();
  }

  void end_abort() {
    phase_ = Phase::aborted;
    talk_.status.aborted = true;
  }

  Conversation& talk_;
  bool smoothieware_;
  bool clear_halt_;
  Phase phase_ = Phase::settling;
  unsigned tries_ = 0;
  bool idle_ = false;  // by its last status
  bool status_owed_ = false;
  bool scale_changed_ = false;
  std::uint32_t drain_line_ = 0;
  std::uint32_t wanted_ = 0;
  unsigned same_requests_ = 0;
  std::uint32_t stuck_line_ = 0;
  Cycles output_at_ = 0;  // of the last line that was not a status
  Cycles alive_at_ = 0;
  Cycles busy_at_ = 0;
  Cycles stuck_since_ = never;
};

}  // namespace

std::unique_ptr<Dialect> make_plain_dialect(Conversation& conversation, bool smoothieware,
                                            bool clear_halt) {
  return std::make_unique<PlainDialect>(conversation, smoothieware, clear_halt);
}

}  // namespace stepbench::harness
