// The host's end of a session with our core. Every reply carries a number and a CRC, and stands for
// all before it, so one question, `@sync`, repairs any loss in either direction.
#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "harness/link/bench_enquiry.hpp"
#include "harness/link/dialects.hpp"

namespace stepbench::harness {
namespace {

namespace wire = core::wire;

constexpr unsigned reason_tries = 8;

class BenchDialect final : public Dialect {
 public:
  BenchDialect(Conversation& talk, wire::Fields greeting, bool clear_halt)
      : talk_(talk), enquiry_(talk), first_(talk.added() + 1), news_at_(talk.now()) {
    const std::uint32_t version = greeting.number();
    talk.figures.firmware = "stepbench";
    talk.receive_bytes = greeting.number();
    talk.figures.queue_capacity_bytes = greeting.number();
    const std::uint32_t settings_bytes = greeting.number();
    const std::uint32_t settings_crc = greeting.number();
    if (version != wire::version || !greeting.good()) {
      talk.fail(DeviceError::Kind::protocol,
                fmt::format("the board speaks version {} of the protocol, and this program version "
                            "{}. Flash it again, with `stepbench image`",
                            version, wire::version));
      return;
    }
    if (clear_halt) send("M999", {.purpose = NumberedLine::Purpose::clear_halt});
    if (!talk.has_connected) enquiry_.begin_opening(settings_bytes, settings_crc);
    settle();
  }

  void on_line(Cycles time, std::string_view text) override {
    if (const std::optional<std::string_view> body = wire::unseal(text)) {
      on_message(time, wire::Fields(*body));
    } else if (text.ends_with(wire::banner)) {
      on_session_lost("the board was reset during the job");
    } else {
      ++talk_.figures.damaged_replies;
      note_trouble();
      if (polls_.empty() && owes_answer()) poll();
    }
    settle();
  }

  Cycles next_timer() const override {
    if (finished()) return never;
    return std::min({poll_due(), give_up_due()});
  }

  void on_timer() override {
    if (talk_.now() >= give_up_due()) return give_up();
    if (!polls_.empty()) note_trouble();
    ++quiet_polls_;
    poll();
    enquiry_.repeat();
  }

  bool has_room(std::string_view text) const override {
    return talk_.fits(text.size() + fmt::formatted_size("N{} \n", talk_.added() + 1) +
                      wire::Seal::size);
  }

  void send(std::string_view text, NumberedLine line) override {
    line.framed = sealed_line(fmt::format("N{} {}", talk_.added() + 1, text));
    talk_.add(std::move(line));
    talk_.figures.position_steps = {};
    talk_.pump();
  }

  void drain(bool last) override {
    last_drain_ = last;
    send("M400", {.purpose = NumberedLine::Purpose::drain});
    drain_line_ = talk_.added();
    phase_ = Phase::draining;
  }

  void confirm_abort() override {
    enquiry_.cancel();
    held_ = false;
    phase_ = Phase::aborting;
    // A board that has already timed out gets little more time.
    const bool lost = talk_.status.error && talk_.status.error->kind == DeviceError::Kind::silent;
    abort_due_ = talk_.line_free() + talk_.round_trip() +
                 (lost ? std::min(talk_.timeout(), cycles_per_second) : talk_.timeout());
    unanswered_since_ = stuck_since_ = never;
    quiet_polls_ = 0;
    fence();
  }

  void hold(bool held) override {
    held_ = held;
    talk_.transmit(std::string{'\n', held ? wire::hold_byte : wire::resume_byte});
    poll();
    hold_token_ = tokens_;
    hold_unconfirmed_ = true;
  }

  void close() override { talk_.transmit('\n' + sealed_line("@bye 0")); }

 private:
  enum class Phase { opening, streaming, draining, closing, aborting, aborted_closing, aborted };

  struct Poll {
    std::uint32_t token;
    std::uint32_t transmitted;  // the last line ahead of it on the wire
  };

  bool abort_begun() const { return phase_ >= Phase::aborting; }
  bool finished() const {
    return phase_ == Phase::aborted || (talk_.status.error && !abort_begun());
  }
  bool owes_answer() const {
    return talk_.left_window() < talk_.added() || enquiry_.busy() || hold_unconfirmed_ ||
           phase_ == Phase::aborting;
  }

  // A clean link is seldom asked: the firmware may just be busy with a long move.
  Cycles poll_due() const {
    const Cycles longest = std::min(250 * cycles_per_ms, talk_.timeout() / 4);
    const Cycles shortest = (troubled_ || abort_begun() ? 5 : 100) * cycles_per_ms;
    const Cycles patience = std::min(shortest << std::min(quiet_polls_, 6U), longest);
    Cycles due = never;
    if (owes_answer()) due = std::max(news_at_, talk_.line_free()) + talk_.round_trip() + patience;
    // Other replies say nothing of whether a feed hold has arrived.
    if (hold_unconfirmed_) due = std::min(due, polled_at_ + talk_.round_trip() + patience);
    if (const Cycles watchdog = talk_.options().watchdog_ms * cycles_per_ms; watchdog > 0) {
      due = std::min(due, talk_.line_free() + watchdog / 8);
    }
    return due;
  }

  Cycles give_up_due() const {
    if (abort_begun()) return abort_due_;
    const Cycles since = std::min(unanswered_since_, stuck_since_);
    return since == never ? never : since + talk_.timeout() + talk_.round_trip();
  }

  void give_up() {
    if (phase_ == Phase::aborting) {
      talk_.fail(DeviceError::Kind::silent,
                 "the board did not confirm the halt. Check that the machine has stopped");
    } else if (!abort_begun() && unanswered_since_ <= stuck_since_) {
      talk_.fail_silent();
    } else if (!abort_begun()) {
      talk_.fail(DeviceError::Kind::silent,
                 fmt::format("the link is too noisy: this line has not arrived whole in {:g} s",
                             talk_.scenario().host.timeout_s),
                 stuck_line_);
    }
    if (abort_begun()) end_abort();
  }

  void end_abort() {
    phase_ = Phase::aborted;
    talk_.status.aborted = true;
  }

  void note_trouble() {
    troubled_ = true;
    talk_.begin_recovery();
  }

  void note_news() {
    news_at_ = talk_.now();
    unanswered_since_ = never;
    quiet_polls_ = 0;
  }

  // The line feed ends whatever a lost one has left open.
  void poll() {
    talk_.transmit('\n' + sealed_line(fmt::format("@sync {}", ++tokens_)));
    polled_at_ = talk_.line_free();
    polls_.push_back({tokens_, talk_.transmitted()});
    unanswered_since_ = std::min(unanswered_since_, talk_.line_free());
  }

  // Replies to earlier polls no longer say what to do.
  void fence() {
    polls_.clear();
    poll();
    fence_token_ = tokens_;
  }

  void resend_from(std::uint32_t number) {
    troubled_ = true;
    if (number != stuck_line_ || stuck_since_ == never) stuck_since_ = talk_.now();
    stuck_line_ = number;
    talk_.rewind(number);
    fence();
    talk_.pump();
  }

  void on_message(Cycles time, wire::Fields fields) {
    const std::string_view name = fields.word();
    if (name == "ok") return on_ok(time, fields);
    if (name == "done") return on_done(time, fields.number());
    if (name == "sync") return on_sync(time, fields);
    if (name == "rs") return on_resend_request(fields.number());
    if (name == "error") return on_error(time, fields);
    if (name == "halt") return on_halt(fields);
    if (name == "note") return talk_.pass_on(time, fields.rest());
    if (name == "closed") {
      return on_session_lost(
          "the board was reset, or halted because it heard nothing for too long");
    }
    if (name == "overflow") ++talk_.figures.overflow_events;
    if (enquiry_.on_message(time, name, fields)) note_news();
  }

  // False for a late reply, and for one that breaks the protocol.
  bool is_current(std::uint32_t number) {
    if (number < first_ || abort_begun()) return false;
    if (number <= talk_.added()) return true;
    talk_.break_rule(fmt::format("a reply to line N{}, which was never sent", number), 0);
    return false;
  }

  void accept(std::uint32_t number, Cycles time) {
    if (number <= talk_.answered()) return;
    for (std::uint32_t n = talk_.answered() + 1; n <= number; ++n) {
      for (std::size_t motor = 0; motor < motor_count; ++motor) {
        if (talk_.line(n)->homes[motor]) talk_.origin_steps[motor] = 0;
      }
    }
    note_news();
    if (number >= stuck_line_) stuck_since_ = never;
    talk_.accept_through(number, time);
    talk_.pump();
  }

  // Replies keep their order and outrank all else, so only a damaged link can lose one.
  void expect_replied(std::uint32_t number) {
    if (number > talk_.answered() && !talk_.link_harmed() && talk_.figures.damaged_replies == 0) {
      talk_.break_rule("a line was taken and never answered", talk_.answered() + 1);
    }
  }

  void on_ok(Cycles time, wire::Fields fields) {
    const std::uint32_t number = fields.number();
    if (const NumberedLine* late = abort_begun() ? talk_.line(number) : nullptr) {
      talk_.figures.late_ticket = std::max(talk_.figures.late_ticket, late->ticket);
    }
    if (!is_current(number)) return;
    if (number <= last_ok_) return talk_.break_rule("a line was answered twice", number);
    last_ok_ = number;
    expect_replied(number - 1);
    if (!fields.rest().empty()) talk_.pass_on(time, fields.rest());
    accept(number, time);
  }

  void on_done(Cycles time, std::uint32_t number) {
    if (!is_current(number) || number <= talk_.left_window()) return;
    accept(number, time);
    note_news();
    talk_.complete_through(number, time);
  }

  void on_resend_request(std::uint32_t number) {
    if (finished() || abort_begun() || number <= talk_.answered()) return;
    const bool fence_ahead = !polls_.empty() && polls_.front().token == fence_token_;
    if (fence_ahead && number == stuck_line_) return;
    if (number <= talk_.transmitted()) return resend_from(number);
    troubled_ = true;
    poll();
  }

  void on_sync(Cycles time, wire::Fields fields) {
    const std::uint32_t token = fields.number();
    const std::uint32_t received = fields.number();
    const std::uint32_t answered = fields.number();
    const std::uint32_t completed = fields.number();
    const std::uint32_t flags = fields.number();
    const auto asked = std::ranges::find(polls_, token, &Poll::token);
    if (asked == polls_.end() || !fields.good() || finished()) return;
    const std::uint32_t transmitted = asked->transmitted;
    polls_.erase(polls_.begin(), asked + 1);
    unanswered_since_ = never;

    if (phase_ == Phase::aborting) return on_abort_answered(flags);
    if (is_current(answered)) {
      expect_replied(answered);
      accept(answered, time);
    }
    on_done(time, completed);
    if (abort_begun()) return;
    if ((flags & wire::is_stopped) != 0) {
      // The reason comes ahead of each `sync`, so this one was lost.
      return ++reasons_lost_ < reason_tries ? poll() : report_halt("it gave no reason");
    }
    if (received >= stuck_line_) stuck_since_ = never;
    if (received < transmitted && received >= talk_.answered()) {
      resend_from(received + 1);
    } else if (!troubled_ || received == talk_.transmitted()) {
      talk_.end_recovery();
    }
    // A damaged byte can turn into `!`, and a real one can be lost.
    if (token < hold_token_) return;
    hold_unconfirmed_ = false;
    if (((flags & wire::is_held) != 0) != held_) hold(held_);
  }

  void on_abort_answered(std::uint32_t flags) {
    constexpr std::uint32_t halted = wire::is_stopped | wire::is_in_alarm;
    hold_unconfirmed_ = false;
    if ((flags & halted) == halted) {
      phase_ = Phase::aborted_closing;
      enquiry_.begin_figures(talk_.options().profile);
    } else {
      talk_.transmit_halt();
      fence();
    }
  }

  void on_error(Cycles time, wire::Fields fields) {
    const std::uint32_t number = fields.number();
    if (!is_current(number)) return;
    accept(number - 1, time);
    talk_.fail(DeviceError::Kind::refused, refusal_message(fields.rest()), number);
  }

  void on_halt(wire::Fields fields) {
    if (fields.number() == first_ && !abort_begun()) report_halt(fields.rest());
  }

  void report_halt(std::string_view reason) {
    talk_.fail(DeviceError::Kind::halted, halt_message(reason, talk_.link_harmed()));
  }

  void on_session_lost(std::string message) {
    talk_.origin_steps = {};
    if (abort_begun()) return end_abort();
    talk_.fail(DeviceError::Kind::restarted, std::move(message));
  }

  // Moves on from a phase whose answers are all in.
  void settle() {
    if (enquiry_.busy() || finished()) return;
    if (phase_ == Phase::opening) {
      talk_.status.connected = talk_.has_connected = true;
      phase_ = Phase::streaming;
    } else if (phase_ == Phase::draining && talk_.answered() >= drain_line_) {
      talk_.complete_through(drain_line_, talk_.now());
      phase_ = Phase::closing;
      if (last_drain_) enquiry_.begin_figures(talk_.options().profile);
      settle();
    } else if (phase_ == Phase::closing) {
      talk_.status.drained = talk_.added() == drain_line_;
      phase_ = Phase::streaming;
    } else if (phase_ == Phase::aborted_closing) {
      end_abort();
    }
  }

  Conversation& talk_;
  BenchEnquiry enquiry_;
  std::uint32_t first_;
  Phase phase_ = Phase::opening;
  std::uint32_t last_ok_ = 0;
  std::uint32_t drain_line_ = 0;
  bool last_drain_ = false;
  bool held_ = false;
  bool hold_unconfirmed_ = false;
  bool troubled_ = false;

  std::deque<Poll> polls_;  // not yet answered
  std::uint32_t tokens_ = 0;
  std::uint32_t fence_token_ = 0;
  std::uint32_t hold_token_ = 0;
  unsigned quiet_polls_ = 0;
  unsigned reasons_lost_ = 0;
  Cycles polled_at_ = 0;
  std::uint32_t stuck_line_ = 0;
  Cycles news_at_;
  Cycles unanswered_since_ = never;
  Cycles stuck_since_ = never;
  Cycles abort_due_ = never;
};

}  // namespace

std::unique_ptr<Dialect> make_bench_dialect(Conversation& conversation, core::wire::Fields greeting,
                                            bool clear_halt) {
  return std::make_unique<BenchDialect>(conversation, greeting, clear_halt);
}

}  // namespace stepbench::harness
