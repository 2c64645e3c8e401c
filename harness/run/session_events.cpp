// What each of a scenario's events does to a session.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "harness/run/session.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

// Stock Smoothieware looks at the button five times a second.
constexpr Cycles kill_press = 250 * cycles_per_ms;

}  // namespace

void Session::do_due_events() {
  if (now() >= kill_release_) press_kill_button(false);
  while (const Event* event = script_.take_due(now(), host_.line)) do_event(*event);

  // In a pause no line is sent, so only a timed event could end it.
  if (pause_ == nullptr || script_.next_time(now()) != never) return;
  observation_.on_warning(described(*std::exchange(pause_, nullptr)) +
                          " has no resume with an at_ms after it, so the job ended there");
  ended_ = "stopped";
  feed_.abandon();
  if (!suspended_) streamer_.resume();
}

void Session::do_event(const Event& event) {
  using enum Event::Kind;
  const Cycles length = from_ms(event.for_ms);
  granted_ += length;
  longest_outage_ = std::max(longest_outage_, length);
  if (!streamer_.busy() && cut_ == Cut::none && event.kind != send) {
    observation_.on_warning(described(event) + " came after the job had ended");
  }
  if (event.kind != stop && event.kind != kill && event.kind != reset) mark(HostMark::event);
  switch (event.kind) {
    case pause:
      if (!streamer_.busy() || cut_ != Cut::none) return;
      pause_ = &event;
      return streamer_.pause();
    case resume:
      pause_ = nullptr;
      if (!suspended_) streamer_.resume();
      return;
    case stop: return streamer_.stop();
    case kill:
      halt_was_asked_ = true;
      press_kill_button(true);
      return cut_short(Cut::halt, now());
    case reset:
      halt_was_asked_ = true;
      target_.reset();
      return cut_short(Cut::reset, now());
    case link_down: return link_.link_down(length > 0 ? length : never);
    case link_up: return link_.link_up();
    case block_interrupts: return target_.block_interrupts(length);
    case set_pin: return target_.set_pin(event.pin.port, event.pin.bit, event.level);
    case send: return cut_ == Cut::none ? send_lines(event) : waiting_sends_.push_back(&event);
    case stop_reading: return link_.stop_reading(length);
    case hold:
    case release: held_ = event.kind == hold; return streamer_.hold(held_);
  }
}

void Session::press_kill_button(bool pressed) {
  const Pin& button = scenario_.machine.kill_button;
  target_.set_pin(button.port, button.bit, pressed == button.inverted);
  kill_release_ = pressed ? now() + kill_press : never;
  // It is seen to be up again before a halt is cleared.
  if (pressed) watch_until_ = std::max(watch_until_, kill_release_ + kill_press);
}

void Session::send_lines(const Event& event) {
  for (const std::string& text : event.lines) {
    if (std::optional<Command> command = feed_.extra(event, text)) {
      streamer_.insert(std::move(*command));
    } else {
      observation_.on_warning(fmt::format("{} skipped {}", described(event), in_quotes(text)));
    }
  }
}

}  // namespace stepbench::harness
