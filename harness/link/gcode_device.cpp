// Greets the board, picks the dialect by its answer, and cuts its bytes into lines.
#include "harness/streamer/gcode_device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "harness/link/dialects.hpp"

namespace stepbench::harness {
namespace {

constexpr std::size_t longest_reply = 512;
constexpr Cycles late_stop = 50 * cycles_per_ms;
constexpr Cycles banner_wait = cycles_per_second;
// Our core answers a blank line with `ok` too, so one `ok` does not make a firmware a stranger.
constexpr unsigned oks_of_a_stranger = 8;

NumberedLine numbered(const Command& command) {
  NumberedLine line{
      .ticket = command.ticket, .job_line = command.line.number, .waits = command.line.waits};
  for (const Action& action : command.line.actions) {
    if (const auto* dwell = std::get_if<Dwell>(&action)) line.dwell += from_seconds(dwell->seconds);
    if (const auto* homing = std::get_if<Homing>(&action)) line.homes = homing->motors;
  }
  return line;
}

class GcodeDevice final : public Device {
 public:
  GcodeDevice(Channel& channel, const Scenario& scenario, GcodeOptions options)
      : channel_(channel), talk_(channel, scenario, std::move(options)) {}

  Cycles now() const override { return channel_.now(); }
  const DeviceStatus& status() const override { return talk_.status; }

  void run_until(Cycles deadline) override {
    received_.clear();
    channel_.run_until(std::max(now(), std::min(deadline, next_timer())), received_);
    talk_.count_received(received_.size());
    for (const TimedByte& byte : received_) {
      if (byte.value == '\n' || partial_.size() == longest_reply) {
        if (!partial_.empty()) on_line(byte.time, partial_);
        partial_.clear();
      } else if (byte.value != '\r') {
        partial_ += byte.value;
      }
    }
    if (now() < next_timer()) return;
    if (dialect_) return dialect_->on_timer();
    greet();
  }

  void connect(DeviceListener& listener, bool clear_halt) override {
    talk_.listener = &listener;
    talk_.forget_lines();
    talk_.status.connected = talk_.status.aborted = false;
    talk_.status.drained = true;
    talk_.status.error.reset();
    dialect_.reset();
    clear_halt_ = clear_halt;
    greetings_ = oks_ = 0;
    bytes_before_ = talk_.figures.bytes_received;
    greeting_due_ = std::max(now(), talk_.options().boots ? banner_wait : 0);
    give_up_due_ = greeting_due_ + talk_.timeout() + talk_.round_trip();
  }

  bool has_room(const Command& command) const override {
    return dialect_ && dialect_->has_room(command.line.text);
  }
  void send(const Command& command) override {
    dialect_->send(command.line.text, numbered(command));
  }
  void drain(bool last) override {
    talk_.status.drained = false;
    dialect_->drain(last);
  }

  Cycles abort() override {
    const Cycles arrival = talk_.transmit_halt();
    // Only the model says truly how long the line takes: USB ignores the baud rate.
    if (talk_.options().boots && arrival > now() + talk_.round_trip() + late_stop) {
      talk_.warn(
          fmt::format("the stop took {:.3g} s to reach the board, behind the bytes already on the "
                      "line. Lower host.capacity, or raise link.baud",
                      to_seconds(arrival - now())));
    }
    talk_.forget_lines();
    talk_.status.aborted = !dialect_;
    if (dialect_) dialect_->confirm_abort();
    return arrival;
  }
  void hold(bool held) override {
    if (dialect_) dialect_->hold(held);
  }
  void close() override {
    if (dialect_) dialect_->close();
  }

  DeviceFigures figures() const override {
    DeviceFigures figures = talk_.figures;
    if (figures.resends + figures.damaged_replies > 0 && !talk_.link_harmed()) {
      figures.warnings.push_back(
          fmt::format("bytes were lost on the link, though the scenario drops none: {} lines were "
                      "sent again, and {} replies came damaged",
                      figures.resends, figures.damaged_replies));
    }
    return figures;
  }
  DeviceLoad load() const override { return talk_.load(); }
  std::optional<std::uint32_t> job_line(std::uint32_t number) const override {
    return talk_.job_line(number);
  }

 private:
  Cycles next_timer() const {
    if (dialect_) return dialect_->next_timer();
    const bool greeting = talk_.listener != nullptr && !talk_.status.error && !talk_.status.aborted;
    return greeting ? std::min(greeting_due_, give_up_due_) : never;
  }

  void greet() {
    if (now() >= give_up_due_) return give_up();
    const GcodeOptions& options = talk_.options();
    const std::uint32_t telemetry_ms = talk_.scenario().host.telemetry_ms;
    const bool completions = talk_.scenario().host.window == Window::completed;
    const std::uint32_t wants =
        (completions ? core::wire::wants_completions : 0) |
        (options.profile && !talk_.has_connected ? core::wire::wants_profile : 0);
    talk_.transmit('\n' +
                   sealed_line(fmt::format("@hello {} {} {} {}", talk_.added() + 1,
                                           telemetry_ms > 0 ? telemetry_ms : options.telemetry_ms,
                                           options.watchdog_ms, wants)));
    // Those that come while Smoothieware boots must fit in its buffer.
    const Cycles wait = 50 * cycles_per_ms << std::min(greetings_++, oks_ > 0 ? 0U : 4U);
    greeting_due_ = talk_.line_free() + talk_.round_trip() + wait;
  }

  void give_up() {
    const Scenario& scenario = talk_.scenario();
    if (talk_.figures.bytes_received == bytes_before_) {
      return talk_.fail(
          DeviceError::Kind::silent,
          fmt::format("no answer from the board in {:g} s. Check its power, the cable "
                      "and the baud rate (link.baud is {})",
                      scenario.host.timeout_s, scenario.link.baud));
    }
    talk_.fail(DeviceError::Kind::protocol,
               fmt::format("the board's answers make no sense. Check that it is at {} baud "
                           "(link.baud), and that it runs a G-code firmware",
                           scenario.link.baud));
  }

  void on_line(Cycles time, std::string_view text) {
    if (dialect_) return dialect_->on_line(time, text);
    if (next_timer() == never) return;
    if (const std::optional<std::string_view> body = core::wire::unseal(text)) {
      core::wire::Fields fields(*body);
      if (fields.word() != "hello" || fields.number() != talk_.added() + 1) return;
      dialect_ = make_bench_dialect(talk_, fields, clear_halt_);
    } else if (text.ends_with(core::wire::banner)) {
      if (talk_.has_connected) talk_.origin_steps = {};
      is_ours_ = true;
      greeting_due_ = now();
    } else if (text.starts_with("Smoothie")) {
      greeting_due_ = now();
    } else if (text == "ok - ignored") {
      dialect_ = make_plain_dialect(talk_, true, clear_halt_);
    } else if (text.starts_with("ok") && ++oks_ >= oks_of_a_stranger && !is_ours_) {
      dialect_ = make_plain_dialect(talk_, false, clear_halt_);
    } else if (text.starts_with("Warning: ")) {
      talk_.pass_on(time, text);
    }
  }

  Channel& channel_;
  Conversation talk_;
  std::unique_ptr<Dialect> dialect_;
  std::vector<TimedByte> received_;
  std::string partial_;

  bool clear_halt_ = false;
  bool is_ours_ = false;
  unsigned greetings_ = 0;
  unsigned oks_ = 0;
  std::uint64_t bytes_before_ = 0;
  Cycles greeting_due_ = never;
  Cycles give_up_due_ = never;
};

}  // namespace

std::unique_ptr<Device> make_gcode_device(Channel& channel, const Scenario& scenario,
                                          GcodeOptions options) {
  return std::make_unique<GcodeDevice>(channel, scenario, std::move(options));
}

std::vector<Violation> check_reported_position(const DeviceFigures& figures, const Steps& counted,
                                               Cycles time) {
  std::vector<Violation> violations;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const std::int64_t reported = figures.position_steps[motor].value_or(counted[motor]);
    if (reported == counted[motor]) continue;
    violations.push_back({.rule = "protocol",
                          .motor = std::string(motor_names[motor]),
                          .time_s = to_seconds(time),
                          .measured = static_cast<double>(std::abs(reported - counted[motor])),
                          .limit = 0,
                          .unit = "steps",
                          .what = fmt::format("the firmware reports {} steps, and its pins gave {}",
                                              reported, counted[motor]),
                          .advice = "Later moves would be off by as much."});
  }
  return violations;
}

}  // namespace stepbench::harness
