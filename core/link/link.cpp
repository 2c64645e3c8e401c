#include "core/link/link.hpp"

#include "core/lpc1769/system.hpp"
#include "core/lpc1769/uart.hpp"

namespace stepbench::core::link {
namespace {

// Two calls of say(), and the answer.
constexpr std::size_t replies_for_a_line = 3;

}  // namespace

Link::Link(Listener& listener, const settings::Block& settings)
    : listener_(listener),
      inbox_(listener),
      outbox_(settings.baud),
      session_(listener, settings, inbox_, outbox_) {
  outbox_.post(wire::event_port, wire::banner);
  system::enable(system::Exception::uart0);
}

void Link::on_interrupt() {
  uart::acknowledge_interrupt();
  uart::Status status = uart::status();
  bool lost = status.lost;
  while (status.received) {
    inbox_.on_byte(uart::read());
    status = uart::status();
    lost = lost || status.lost;
  }
  // What an overrun loses comes after the bytes that the FIFO held.
  if (lost) inbox_.on_loss();
  if (status.fifo_empty && outbox_.on_fifo_empty()) listener_.on_link_activity();
}

void Link::service() {
  outbox_.service();
  sort_arrivals();
  session_.service();
}

void Link::tick(std::uint32_t now_ms) {
  outbox_.tick(now_ms);
  session_.tick(now_ms);
  session_.service();
}

void Link::sort_arrivals() {
  while (outbox_.room(wire::reply_port) >= replies_for_a_line + Session::max_replies) {
    const std::optional<std::string_view> line = inbox_.arrival();
    if (!line) return;
    if (session_.claims(*line)) {
      session_.receive(*line);
    } else if (inbox_.can_keep(*line)) {
      inbox_.keep(*line);
    } else {
      return;
    }
    inbox_.pass();
  }
}

std::optional<Line> Link::take_line() {
  while (!line_open_ && outbox_.room(wire::reply_port) >= replies_for_a_line) {
    if (!inbox_.has_kept()) sort_arrivals();
    if (!inbox_.has_kept() || inbox_.halt_pending()) break;

    std::string_view text = inbox_.take();
    line_open_ = true;
    line_is_plain_ = !session_.open();
    if (!line_is_plain_) return Line{text, session_.take()};

    switch (plain_.check(text)) {
      case PlainLines::Verdict::run: return Line{text, plain_.last()};
      case PlainLines::Verdict::nothing: answer_plainly("ok"); break;
      case PlainLines::Verdict::resend:
        answer_plainly((Text() << "rs N" << plain_.expected()).view());
        break;
      case PlainLines::Verdict::damaged:
        answer_plainly("Error: line not run: it is over 255 characters, or bytes of it were lost");
        break;
    }
  }
  return std::nullopt;
}

// A line that outlives its conversation gets no answer in the next one.
void Link::answer_plainly(std::string_view text) {
  if (line_open_ && line_is_plain_ && !session_.open()) outbox_.post(wire::reply_port, text);
  line_open_ = false;
}

void Link::answer_ok(std::string_view detail) {
  if (session_.owes_answer()) {
    line_open_ = false;
    return session_.answer_ok(detail);
  }
  answer_plainly((Text() << (detail.empty() ? "ok" : "ok ") << detail).view());
}

void Link::answer_error(std::string_view text) {
  if (session_.owes_answer()) session_.answer_error(text);
  answer_plainly(text);
}

void Link::say(std::string_view text) {
  if (!session_.open()) return outbox_.post(wire::reply_port, text);
  outbox_.post_sealed(wire::reply_port, (Text() << "note " << text).view());
}

void Link::announce(std::string_view text) {
  if (session_.open()) return session_.announce(text);
  outbox_.post(wire::event_port, text);
}

void Link::report_completed(std::uint32_t number) { session_.complete(number); }

bool Link::completions_wanted() const { return session_.completions_wanted(); }

void Link::abandon_input() {
  if (inbox_.halt_pending()) {
    inbox_.drop_before_halt();
    line_open_ = false;
  }
  // A sender that did not ask for this halt still waits for its line's reply.
  answer_plainly("!!");
  session_.stop();
}

}  // namespace stepbench::core::link
