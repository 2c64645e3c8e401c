#include "core/link/session.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "core/lpc1769/interrupt_meter.hpp"
#include "core/machine/options.hpp"

namespace stepbench::core::link {
namespace {

constexpr bool has_meter = STEPBENCH_WITH_PROFILING != 0;
static_assert(wire::profile_bins == interrupt_meter::bin_count &&
              wire::profile_bin_start(5) == interrupt_meter::bin_start(5));

template <class... Values>
Text message(std::string_view name, Values... values) {
  Text text;
  text << name;
  ((text << ' ' << values), ...);
  return text;
}

constexpr bool is_hex_digit(char c) { return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'f'); }

}  // namespace

// The tail of a seal, such as `e12`, would otherwise be run as G-code.
bool Session::claims(std::string_view line) {
  if (open_) return true;
  const auto digits = static_cast<std::size_t>(
      std::find_if_not(line.rbegin(), line.rend(), is_hex_digit) - line.rbegin());
  const bool sealed = digits == wire::Seal::size - 1 && line.size() > digits &&
                      line[line.size() - wire::Seal::size] == '*';
  const bool tail = after_fragment_ && digits == line.size() && digits > 0;
  after_fragment_ = sealed || tail || line.starts_with('@');
  return after_fragment_;
}

void Session::receive(std::string_view line) {
  if (line.empty()) return;
  const std::optional<std::string_view> body = wire::unseal(line);
  if (!body) return ask_resend();

  heard_ms_ = now_ms_;
  wire::Fields fields(*body);
  if (body->starts_with("@hello ")) {
    fields.word();
    greet(fields);
  } else if (!open_) {
    outbox_.post_sealed(wire::reply_port, "closed");
  } else if (body->starts_with('N')) {
    receive_numbered(wire::Fields({body->data() + 1, body->size() - 1}));
  } else {
    const std::string_view name = fields.word();
    command(name, fields);
  }
}

void Session::command(std::string_view name, wire::Fields fields) {
  const std::uint32_t argument = fields.number();
  if (name == "@sync") return synchronise(argument);
  if (name == "@report") return report(wire::reply_port, argument);
  if (name == "@settings") return send_settings(argument);
  if (name == "@profile") return send_profile(argument);
  if (name == "@bye") return close();
  outbox_.post_sealed(wire::reply_port, message("unknown", name).view());
}

void Session::greet(wire::Fields fields) {
  first_ = fields.number();
  telemetry_ms_ = fields.number();
  watchdog_ms_ = fields.number();
  const std::uint32_t wants = fields.number();
  received_ = taken_ = answered_ = completed_ = completion_posted_ = first_ - 1;
  completions_ = (wants & wire::wants_completions) != 0;
  resend_asked_ = stopped_ = false;
  stop_message_ = {};
  open_ = true;
  inbox_.expect_sealed(true);
  inbox_.drop_kept();
  outbox_.clear_overflows(~0U);
  if constexpr (has_meter) {
    if ((wants & wire::wants_profile) != 0) interrupt_meter::start();
  }
  const Text reply =
      message("hello", first_, wire::version, static_cast<std::uint32_t>(wire::receive_bytes),
              settings_.queue_bytes, static_cast<std::uint32_t>(settings_bytes().size()),
              wire::crc32(settings_bytes()));
  outbox_.post_sealed(wire::reply_port, reply.view());
}

void Session::close() {
  open_ = false;
  inbox_.expect_sealed(false);
  inbox_.drop_kept();
  if constexpr (has_meter) interrupt_meter::stop();
}

void Session::receive_numbered(wire::Fields fields) {
  const std::uint32_t number = fields.number();
  const bool repeat = static_cast<std::int32_t>(number - received_) <= 0;
  if (stopped_ || (fields.good() && repeat)) return;
  if (!fields.good() || number != received_ + 1 || !inbox_.can_keep(fields.rest())) {
    return ask_resend();
  }
  inbox_.keep(fields.rest());
  received_ = number;
  resend_asked_ = false;
}

// Once for each gap: the lines that are already on their way would each ask again.
void Session::ask_resend() {
  if (!open_ || stopped_ || resend_asked_) return;
  resend_asked_ = true;
  outbox_.post_sealed(wire::reply_port, message("rs", received_ + 1).view());
}

void Session::synchronise(std::uint32_t token) {
  resend_asked_ = false;
  if (!stop_message_.view().empty()) outbox_.post_sealed(wire::reply_port, stop_message_.view());
  const bool alarm = listener_.telemetry().state == probe::State::alarm;
  const std::uint32_t flags = (stopped_ ? wire::is_stopped : 0) |
                              (inbox_.held() ? wire::is_held : 0) | (alarm ? wire::is_in_alarm : 0);
  outbox_.post_sealed(wire::reply_port,
                      message("sync", token, received_, answered_, completed_, flags).view());
}

// Periodic reports have token 0, and the marks since the last one. The others have the peaks.
void Session::report(wire::Port port, std::uint32_t token) {
  const Telemetry now = listener_.telemetry();
  Text text = message("status", token, static_cast<std::uint32_t>(now.state), now.queue_bytes,
                      now.queue_peak_bytes, now.queue_moves, now.queue_peak_moves, now.underruns);
  for (const std::int32_t steps : now.position_steps) text << ' ' << steps;
  outbox_.post_sealed(port, text.view());

  const Outbox::Queue::Marks marks = outbox_.take_marks();
  text = message("marks", token);
  for (std::size_t i = 0; i < wire::port_count; ++i) {
    peaks_[i] = std::max(peaks_[i], marks[i]);
    text << ' ' << (token == 0 ? marks[i] : peaks_[i]) << ' ' << outbox_.dropped(i);
  }
  outbox_.post_sealed(port, text.view());
}

std::string_view Session::settings_bytes() const {
  return {reinterpret_cast<const char*>(&settings_), offsetof(settings::Block, checksum)};
}

void Session::send_settings(std::uint32_t offset) {
  const std::string_view bytes = settings_bytes();
  Text text = message("settings", offset, "");
  for (std::size_t i = offset; i < bytes.size() && i - offset < wire::settings_chunk_bytes; ++i) {
    const auto byte = static_cast<std::uint8_t>(bytes[i]);
    text << wire::hex_digits[byte >> 4] << wire::hex_digits[byte & 15];
  }
  outbox_.post_sealed(wire::reply_port, text.view());
}

void Session::send_profile(std::uint32_t source) {
  Text head = message("profile", source);
  Text bins;
  if constexpr (has_meter) {
    interrupt_meter::stop();
    interrupt_meter::Figures figures;
    if (interrupt_meter::read(source, figures)) {
      head = message("profile", source, figures.exception, figures.count, figures.min_cycles,
                     figures.max_cycles, static_cast<std::uint32_t>(figures.total_cycles >> 32),
                     static_cast<std::uint32_t>(figures.total_cycles));
      for (const std::uint32_t count : figures.bins) bins << ' ' << count;
    }
  }
  outbox_.post_profile(head.view(), bins.view());
}

void Session::service() {
  if (!open_) return;
  if (completed_ != completion_posted_ && outbox_.room(wire::completion_port) > 0) {
    completion_posted_ = completed_;
    outbox_.post_sealed(wire::completion_port, message("done", completed_).view());
  }
  // One place stays free for the machine's own events.
  while (outbox_.overflows() != 0 && outbox_.room(wire::event_port) > 1) {
    const int port = std::countr_zero(outbox_.overflows());
    outbox_.clear_overflows(1U << port);
    outbox_.post_sealed(wire::event_port, message("overflow", wire::port_names[port]).view());
  }
}

void Session::tick(std::uint32_t now_ms) {
  now_ms_ = now_ms;
  if (!open_) return;
  if (watchdog_ms_ > 0 && now_ms - heard_ms_ > watchdog_ms_) {
    close();
    listener_.on_host_silent();
  } else if (telemetry_ms_ > 0 && now_ms - reported_ms_ >= telemetry_ms_) {
    reported_ms_ = now_ms;
    report(wire::telemetry_port, 0);
  }
}

std::uint32_t Session::take() { return ++taken_; }

void Session::answer_ok(std::string_view detail) {
  answered_ = taken_;
  Text text = message("ok", answered_);
  if (!detail.empty()) text << ' ' << detail;
  outbox_.post_sealed(wire::reply_port, text.view());
}

// A later `ok` would stand for this line too, so none may follow.
void Session::answer_error(std::string_view text) {
  // A line that a halt has cut short is not at fault.
  if (stop_message_.view().empty()) stop_message_ = message("error", taken_, text);
  outbox_.post_sealed(wire::reply_port, stop_message_.view());
  stop();
}

void Session::complete(std::uint32_t number) {
  if (completions_wanted() && !stopped_ && number - completed_ <= taken_ - completed_) {
    completed_ = number;
    service();
  }
}

void Session::announce(std::string_view text) {
  const bool halt = text.starts_with("HALTED") || text.starts_with("ALARM");
  const Text line = halt ? message("halt", first_, text) : message("note", text);
  if (halt && stop_message_.view().empty()) stop_message_ = line;
  outbox_.post_sealed(wire::event_port, line.view());
}

void Session::stop() {
  if (!open_) return;
  stopped_ = true;
  taken_ = answered_;
  inbox_.drop_kept();
}

}  // namespace stepbench::core::link
