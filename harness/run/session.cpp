// The session's loop, and what it does with the device's answers.
#include "harness/run/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "harness/streamer/gcode_device.hpp"

namespace stepbench::harness {
namespace {

// Fixed in simulated time, so that the result does not depend on how fast the computer is.
constexpr Cycles longest_slice = 50 * cycles_per_ms;
// How long the pins are watched beyond the limit that they must keep, at the end and after a halt.
constexpr Cycles closing_watch = 20 * cycles_per_ms;
constexpr Cycles halt_watch = 100 * cycles_per_ms;
// For the firmware to tell of a halt, behind what it was already sending.
constexpr double halt_news_ms = 10;
constexpr double halt_news_bits = 3000;
constexpr double start_allowance_s = 60;
constexpr std::uint64_t lines_between_profiles = 512;
constexpr std::uint32_t board_telemetry_ms = 100;
constexpr std::uint32_t board_watchdog_ms = 5000;

}  // namespace

Session::Session(const Scenario& scenario, Target& target, const RunOptions& options)
    : scenario_(scenario),
      target_(target),
      options_(options),
      survey_(survey_job(scenario.job, scenario.machine)),
      script_(scenario, survey_),
      observation_(scenario, options.exports,
                   target.gives_edges() ? std::optional(Judge::Mode::follow_job) : std::nullopt),
      judge_(observation_.judge()),
      feed_(scenario, judge_, options.filter_line),
      link_(target, scenario.link, scenario.seed),
      device_(make_device()),
      streamer_(*device_, scenario.host, feed_, *this) {
  for (const std::string& warning : survey_.warnings) observation_.on_warning(warning);
  for (const Event& event : scenario.events) {
    granted_ = std::max(granted_, from_ms(event.at_ms.value_or(0)));
  }
}

std::unique_ptr<Device> Session::make_device() {
  target_.listen(observation_);
  if (options_.make_device) return options_.make_device(target_);
  const bool board = !target_.gives_edges();
  return make_gcode_device(link_, scenario_,
                           {.telemetry_ms = board ? board_telemetry_ms : 0,
                            .watchdog_ms = board ? board_watchdog_ms : 0,
                            .profile = static_cast<bool>(options_.on_profile),
                            .link_harmed = [this] { return link_.harmed(); },
                            .boots = !board});
}

bool Session::advance() {
  const Cycles before = now();
  const bool was_busy = streamer_.busy();
  streamer_.run_until(next_deadline());
  if (device_->status().connected && !std::exchange(has_connected_, true)) prepare_reader();
  if (suspended_) granted_ += now() - before;
  if (const std::string& error = observation_.recording().error(); !error.empty()) {
    throw RunError(error);
  }
  if (observation_.cpu_faulted()) {
    ended_ = "halted";
    return false;
  }
  take_device_error();
  if (was_busy && !streamer_.busy()) {
    script_.start(now());
    watch_until_ =
        std::max(watch_until_, now() + from_ms(scenario_.limits.output_late_ms) + closing_watch);
  }
  if (device_lost_ && !streamer_.busy()) return false;
  do_due_events();
  record_host(now());
  if (streamer_.busy()) check_time_limit();
  if (streamer_.busy() || now() < watch_until_) return true;
  if (!waiting_sends_.empty()) recover();
  return streamer_.busy() || script_.next_time(now()) != never;
}

void Session::prepare_reader() {
  if (!options_.prepare_reader) return;
  Steps steps{};
  std::ranges::transform(device_->figures().position_steps, steps.begin(),
                         [](const auto& told) { return told.value_or(0); });
  options_.prepare_reader(feed_.interpreter(), steps);
}

Cycles Session::next_deadline() const {
  const Cycles time = now();
  return std::min({time + longest_slice, script_.next_time(time), kill_release_,
                   watch_until_ > time ? watch_until_ : never});
}

void Session::check_time_limit() const {
  const double limit_s = scenario_.time_limit_s.value_or(
      std::min(start_allowance_s + feed_.allowance_s() + to_seconds(granted_), max_simulated_s));
  if (to_seconds(now()) <= limit_s) return;
  const std::string whereabouts = target_.whereabouts();
  const std::uint32_t line = judge_ != nullptr && judge_->line() > 0 ? judge_->line() : host_.line;
  throw RunError(fmt::format("{}time-out: the job had not ended after {:.6g} s{}. {}",
                             place_of(line), limit_s, whereabouts.empty() ? "" : "; " + whereabouts,
                             held_ ? "A feed hold is in force: add a release."
                                   : "If it needs longer, raise time_limit_s."));
}

std::string Session::place_of(std::uint32_t line) const {
  if (line == 0) return {};
  return fmt::format("{}:{}: ", scenario_.job.path.string(), scenario_.job.lines_before + line);
}

void Session::abort(const std::string& error) {
  error_ = error;
  ended_ = "aborted";
  device_lost_ = true;
  feed_.abandon();
  try {
    link_.link_up();
    streamer_.stop();
    while (streamer_.busy()) streamer_.run_until(now() + longest_slice);
  } catch (const RunError& /*unreachable*/) {
    return;  // the first error is the one to tell
  }
}

void Session::suspend(bool suspended) {
  suspended_ = suspended;
  if (suspended) return streamer_.pause();
  if (pause_ == nullptr) streamer_.resume();
}

void Session::take_device_error() {
  const std::optional<DeviceError>& error = streamer_.error();
  if (!error || std::exchange(error_taken_, true)) return;
  using enum DeviceError::Kind;
  device_lost_ = error->kind == silent || error->kind == protocol;
  if (halt_was_asked_ && (error->kind == halted || error->kind == restarted)) return;
  ended_ = error->kind == halted ? "halted" : "aborted";
  if (!error_.empty()) return;
  // A limit switch or a heater answers no line, so the pins say where the job was.
  const bool placed_by_pins = error->kind == halted && judge_ != nullptr;
  error_ = place_of(error->line.value_or(placed_by_pins ? judge_->line() : 0)) + error->message;
  const std::string whereabouts = device_lost_ ? target_.whereabouts() : "";
  if (!whereabouts.empty()) error_ += fmt::format(" ({})", whereabouts);
}

// The firmware switches its outputs off before the news of a halt has crossed the link.
Cycles Session::earliest_own_halt() const {
  const LinkSettings& link = scenario_.link;
  const double noise_s = link.drop_rate + link.corrupt_rate > 0 ? scenario_.host.timeout_s : 0;
  const Cycles delay = from_seconds(halt_news_bits / link.baud + noise_s) + longest_outage_ +
                       from_ms(halt_news_ms + link.latency_ms + link.jitter_ms);
  return now() - std::min(now(), delay);
}

void Session::cut_short(Cut cut, Cycles time, Cycles earliest) {
  feed_.abandon();
  if (std::exchange(pause_, nullptr) != nullptr) streamer_.resume();
  held_ = false;
  homing_ticket_ = 0;
  was_reset_ |= cut == Cut::reset;
  if (ended_ == "finished") ended_ = cut == Cut::stop ? "stopped" : "halted";
  const Limits& limits = scenario_.limits;
  const Cycles limit = from_ms(std::max(limits.stop_latency_ms, limits.output_after_halt_ms));
  watch_until_ = std::max(watch_until_, time + limit + halt_watch);
  if (cut_ == Cut::none) {
    if (judge_ != nullptr) judge_->halt(time, earliest);
    mark(HostMark::halt);
  }
  cut_ = std::max(cut_, cut);
}

void Session::recover() {
  const DeviceFigures figures = device_->figures();
  feed_.take_back(std::max(accepted_ticket_, figures.late_ticket), sent_ticket_);
  Steps steps = feed_.interpreter().steps();
  if (judge_ != nullptr) {
    judge_->recover(now());
    steps = judge_->position_steps();
  } else {
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      steps[motor] = figures.position_steps[motor].value_or(steps[motor]);
    }
  }
  if (cut_ == Cut::reset) feed_.interpreter().reset(steps);
  // The streamer answers a reset with a stop, as it does any error.
  feed_.interpreter().halt(steps);
  cut_ = Cut::none;
  halt_was_asked_ = error_taken_ = false;
  halt_ticket_ = 0;
  accepted_ticket_ = sent_ticket_;
  streamer_.restart();
  for (const Event* event : std::exchange(waiting_sends_, {})) send_lines(*event);
}

void Session::on_sent(Cycles time, const Command& command) {
  script_.start(time);
  sent_ticket_ = command.ticket;
  host_.line = std::max(host_.line, command.line.number);
  if (halt_ticket_ == 0 && halts(command.line)) {
    halt_ticket_ = command.ticket;
    halt_was_asked_ = true;
    if (command.line.number > 0 && command.line.number < survey_.lines) {
      observation_.on_warning(place_of(command.line.number) +
                              "M112 ends the job, and the lines after it are not run");
    }
  }
  if (command.line.homes) {
    homing_ticket_ = command.ticket;
    for (const Action& action : command.line.actions) {
      if (const auto* homing = std::get_if<Homing>(&action)) home_mm_ = homing->position;
    }
    if (judge_ != nullptr) judge_->begin_homing(time);
  }
  if (command.ticket % lines_between_profiles == 0)
    observation_.note_worst_lines(target_.profile());
  record_host(time);
  do_due_events();
}

void Session::on_accepted(Cycles time, std::uint64_t ticket) {
  accepted_ticket_ = std::max(accepted_ticket_, ticket);
  feed_.on_accepted(ticket);
  record_host(time);
  // A firmware that takes an M112 and goes on must not pass.
  if (halt_ticket_ != 0 && ticket >= halt_ticket_) cut_short(Cut::halt, now(), earliest_own_halt());
  if (judge_ == nullptr || cut_ != Cut::none) return;
  if (homing_ticket_ != 0 && ticket >= homing_ticket_) {
    homing_ticket_ = 0;
    judge_->end_homing(time);
    observation_.recording().to_trace(
        [&](TraceWriter& trace) { trace.on_homed(time, home_mm_, judge_->position_steps()); });
  }
  judge_->on_accepted(ticket, time);
}

void Session::on_in_flight(Cycles time, std::uint32_t count) {
  host_.in_flight = count;
  record_host(time);
}

void Session::on_abort(Cycles arrival) {
  const std::optional<DeviceError>& error = streamer_.error();
  if (!error) return cut_short(Cut::stop, arrival);
  switch (error->kind) {
    case DeviceError::Kind::halted: return cut_short(Cut::halt, now(), earliest_own_halt());
    case DeviceError::Kind::restarted: return cut_short(Cut::reset, now(), earliest_own_halt());
    case DeviceError::Kind::refused: return cut_short(Cut::halt, arrival, earliest_own_halt());
    default: return feed_.abandon();  // nobody can tell whether the abort arrives
  }
}

void Session::on_telemetry(Cycles time, const DeviceTelemetry& telemetry) {
  if (judge_ != nullptr) return;
  Recording& recording = observation_.recording();
  recording.on_queue(time, telemetry.queue_bytes, telemetry.queue_moves);
  recording.to_trace([&](TraceWriter& trace) {
    trace.on_telemetry(time, device_->figures().queue_capacity_bytes.value_or(0),
                       telemetry.queue_bytes, telemetry.queue_moves,
                       static_cast<core::probe::State>(telemetry.state));
  });
}

void Session::on_profile(std::span<const std::uint8_t> buffer) {
  if (options_.on_profile) options_.on_profile(buffer);
}

void Session::record_host(Cycles time) {
  Recording& recording = observation_.recording();
  if (!recording.has_timeline()) return;
  host_.capacity = device_->status().capacity;
  host_.unaccepted =
      cut_ == Cut::none ? sent_ticket_ - std::min(accepted_ticket_, sent_ticket_) : 0;
  if (scenario_.host.window == Window::completed) host_.unfinished = host_.in_flight;
  host_.paused = pause_ != nullptr || suspended_;
  recorded_at_ = std::max(recorded_at_, time);
  recording.on_host(recorded_at_, host_);
  if (judge_ != nullptr && !link_.harmed()) return;
  const std::uint64_t resends = device_->figures().resends;
  if (std::exchange(resends_, resends) < resends) mark(HostMark::resend);
}

void Session::mark(HostMark mark) {
  observation_.recording().to_trace([&](TraceWriter& trace) { trace.on_mark(now(), mark); });
}

void Session::publish_trace() {
  observation_.recording().to_trace([this](TraceWriter& trace) { trace.publish(now()); });
}

Progress Session::progress() const {
  return {.share = static_cast<double>(host_.line) / std::max(survey_.lines, 1U),
          .simulated_s = to_seconds(now()),
          .line = host_.line};
}

}  // namespace stepbench::harness
