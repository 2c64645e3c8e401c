#include "hil/rmi/rmi_device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "hil/capture/text_stream.hpp"
#include "hil/rmi/error_id.hpp"
#include "hil/rmi/program.hpp"

namespace stepbench::hil::rmi {
namespace {

using harness::Cycles;
using Failure = harness::DeviceError::Kind;

constexpr const char* abort_name = "FRC_Abort";
constexpr const char* status_name = "FRC_GetStatus";
constexpr const char* position_name = "FRC_ReadCartesianPosition";
constexpr const char* initialize_name = "FRC_Initialize";

Packet command_packet(const char* name) { return {Packet::Kind::command, name}; }

std::uint32_t window_of(const harness::HostSettings& host) {
  const bool low_water = host.refill == harness::Refill::low_water;
  return std::min({host.capacity, low_water ? host.min_depth : host.capacity, max_instructions});
}

Pose origin_of(Pose standing, const harness::RmiSettings& rmi) {
  const std::array settings{rmi.tool, rmi.frame, rmi.front, rmi.up,   rmi.left,
                            rmi.flip, rmi.turn4, rmi.turn5, rmi.turn6};
  for (std::size_t i = 0; i < settings.size(); ++i) {
    standing.configuration[i] = settings[i].value_or(standing.configuration[i]);
  }
  const std::array angles{rmi.w_deg, rmi.p_deg, rmi.r_deg};
  for (std::size_t i = 0; i < angles.size(); ++i) {
    standing.position[Pose::w + i] = angles[i].value_or(standing.position[Pose::w + i]);
  }
  if (rmi.origin_mm) std::ranges::copy(*rmi.origin_mm, standing.position.begin());
  return standing;
}

class RmiDevice : public harness::Device {
 public:
  RmiDevice(harness::Channel& channel, const harness::Scenario& scenario)
      : channel_(channel),
        scenario_(scenario),
        timeout_(harness::from_seconds(scenario.host.timeout_s)),
        program_(window_of(scenario.host), scenario.host.blend, scenario.machine.seek_mm_s) {
    status_.capacity = std::min(scenario.host.capacity, max_instructions);
    if (scenario.host.capacity > max_instructions) {
      figures_.warnings.emplace_back("a controller holds 8 instructions, so host.capacity was 8");
    }
  }

  Cycles now() const override { return channel_.now(); }
  const harness::DeviceStatus& status() const override { return status_; }

  void run_until(Cycles deadline) override {
    received_.clear();
    channel_.run_until(std::max(now(), std::min({deadline, answer_due_, look_due()})), received_);
    figures_.bytes_received += received_.size();
    for (const harness::TimedByte& byte : received_) {
      if (const auto line = lines_.add(byte.value)) take_line(*line);
    }
    if (now() >= answer_due_) time_out();
    if (now() >= look_due()) request(command_packet(position_name));
    pump();
  }

  void connect(harness::DeviceListener& listener, bool clear_halt) override {
    listener_ = &listener;
    forget_work();
    status_ = {.capacity = status_.capacity, .completed = status_.completed};
    phase_ = Phase::connecting;
    held_ = false;
    if (clear_halt) request(command_packet("FRC_Reset"));
    request(command_packet(status_name));
  }

  bool has_room(const harness::Command& /*command*/) const override {
    return program_.unsent() <= 1;
  }

  void send(const harness::Command& command) override {
    const auto is_halt = [](const auto& action) {
      return std::holds_alternative<harness::Halt>(action);
    };
    if (std::ranges::any_of(command.line.actions, is_halt)) {
      return fail(Failure::halted, "M112 halted the robot", command.line.number);
    }
    status_.drained = false;
    draining_ = false;
    if (!program_.add(command)) complete(1, command.ticket);
    pump();
  }

  void flush() override {
    program_.come_to_rest();
    pump();
  }

  void drain(bool /*last*/) override {
    draining_ = true;
    flush();
  }

  // It does not wait for a command that is under way; if that draws a refusal, it is sent again.
  Cycles abort() override {
    forget_work();
    phase_ = Phase::aborting;
    awaited_ = abort_name;
    answer_due_ = now() + timeout_;
    return put(command_packet(abort_name));
  }

  void hold(bool held) override {
    if (phase_ != Phase::running || std::exchange(held_, held) == held) return;
    moved_at_ = now();
    request(command_packet(held ? "FRC_Pause" : "FRC_Continue"));
  }

  void close() override { put({Packet::Kind::communication, "FRC_Disconnect"}); }

  harness::DeviceFigures figures() const override {
    harness::DeviceFigures figures = figures_;
    figures.warnings.insert(figures.warnings.end(), program_.warnings().begin(),
                            program_.warnings().end());
    return figures;
  }

 private:
  enum class Phase { idle, connecting, running, aborting, aborted };

  Cycles put(const Packet& packet) {
    const std::string text = packet.text();
    figures_.bytes_sent += text.size();
    return channel_.send(text);
  }

  void request(Packet packet) {
    requests_.push_back(std::move(packet));
    pump();
  }

  // Sends what may go: one command at a time, and instructions while there is room.
  void pump() {
    while (phase_ == Phase::running && !status_.error) {
      if (program_.sent().empty()) moved_at_ = now();
      const std::optional<Packet> packet = program_.next_packet(origin_.value_or(Pose{}));
      if (!packet) break;
      put(*packet);
    }
    status_.in_flight = program_.sent().size();
    if (!awaited_.empty()) return;
    if (requests_.empty() && at_rest() && !status_.drained && !status_.error) {
      requests_.push_back(command_packet(position_name));
      closing_look_ = true;
    }
    if (requests_.empty()) return;
    awaited_ = requests_.front().name();
    answer_due_ = now() + timeout_;
    put(requests_.front());
    requests_.pop_front();
  }

  bool at_rest() const { return draining_ && program_.sent().empty() && program_.unsent() == 0; }

  // An instruction is answered only when it has ended, which may take any time. So the time-out is
  // on the robot's standing still, and its position is read when it has been quiet for a while.
  Cycles look_due() const {
    const bool watching = !program_.sent().empty() && awaited_.empty() && !held_ && !status_.error;
    return watching ? std::max(moved_at_, looked_at_) + timeout_ / 4 : harness::never;
  }

  void forget_work() {
    program_.clear();
    requests_.clear();
    status_.in_flight = 0;
    draining_ = closing_look_ = false;
  }

  void complete(std::uint64_t commands, std::uint64_t ticket) {
    status_.completed += commands;
    listener_->on_accepted(now(), ticket);
    listener_->on_completed(now(), ticket);
  }

  void fail(Failure kind, std::string message, std::optional<std::uint32_t> line = {}) {
    if (!status_.error) status_.error = {kind, std::move(message), line, now()};
  }

  // The stream ends here whatever came before, and the user must hear that the robot may be moving.
  void fail_to_abort(const std::string& what) {
    const std::string message = what + "; check that the robot has stopped";
    if (status_.error) figures_.warnings.push_back(message);
    fail(Failure::silent, message);
    phase_ = Phase::aborted;
    status_.aborted = true;
  }

  void time_out() {
    const std::string message = fmt::format("the controller did not answer {} within {} s",
                                            std::exchange(awaited_, {}), scenario_.host.timeout_s);
    answer_due_ = harness::never;
    requests_.clear();
    if (phase_ == Phase::aborting) return fail_to_abort(message);
    if (phase_ == Phase::aborted) status_.aborted = true;
    fail(Failure::silent, message);
  }

  void take_line(const LineSplitter::Line& line) {
    if (line.too_long) {
      return fail(Failure::protocol,
                  fmt::format("the controller sent a line of over {} bytes", max_packet_bytes));
    }
    const std::optional<Packet> packet = Packet::parse(line.text);
    const std::optional<std::int64_t> error = packet ? packet->integer("ErrorID") : std::nullopt;
    if (packet && packet->kind() == Packet::Kind::communication) return take_notice(*packet);
    if (!packet || !error) {
      return fail(Failure::protocol, "the controller sent what is no reply: " + excerpt(line.text));
    }
    if (packet->kind() == Packet::Kind::instruction) {
      take_completion(packet->integer("SequenceID"), *error);
    } else if (packet->name() == awaited_) {
      take_answer(*packet, *error);
    } else if (packet->name() == "Unknown") {
      fail(Failure::refused,
           "the controller did not understand a packet: " + describe_error(*error));
    }
  }

  void take_notice(const Packet& packet) {
    if (packet.name() == "FRC_Terminate") {
      fail(Failure::halted, "the controller ended the session, as it had been idle too long");
    } else if (packet.name() == "FRC_SystemFault" && phase_ == Phase::running) {
      fail(Failure::halted, "the controller has a system fault; its pendant shows the alarm",
           program_.line_of(packet.integer("SequenceID")));
    }
  }

  void take_completion(std::optional<std::int64_t> id, std::int64_t error) {
    if (phase_ != Phase::running || status_.error) return;
    if (error != 0) {
      return fail(Failure::refused, "the controller refused this move: " + describe_error(error),
                  program_.line_of(id));
    }
    if (program_.sent().empty() || program_.sent().front().id != id) {
      return fail(
          Failure::protocol,
          fmt::format("the controller completed instruction {} out of turn", id.value_or(0)),
          program_.line_of(id));
    }
    moved_at_ = now();
    const Instruction done = program_.retire();
    if (done.commands > 0) complete(done.commands, done.ticket);
  }

  void take_answer(const Packet& packet, std::int64_t error) {
    if (packet.name() == abort_name && error == error_id(Rmit::command_pending)) {
      put(command_packet(abort_name));
      return;
    }
    awaited_.clear();
    answer_due_ = harness::never;
    if (packet.name() == abort_name) return take_abort(error);
    if (phase_ == Phase::aborted) status_.aborted = true;
    if (error != 0) {
      requests_.clear();
      return fail(Failure::refused,
                  "the controller refused " + packet.name() + ": " + describe_error(error));
    }
    if (packet.name() == status_name) take_status(packet);
    if (packet.name() == position_name) take_position(packet.pose());
    if (packet.name() == initialize_name && phase_ == Phase::connecting) {
      phase_ = Phase::running;
      status_.connected = true;
    }
  }

  void take_abort(std::int64_t error) {
    if (phase_ != Phase::aborting) return;
    if (error != 0 && error != error_id(Rmit::not_running)) {
      return fail_to_abort("the controller refused FRC_Abort: " + describe_error(error));
    }
    phase_ = Phase::aborted;
    requests_.push_back(command_packet(position_name));
  }

  void take_status(const Packet& packet) {
    figures_.firmware = "RMI";
    if (packet.integer("TPMode") != 0) {
      return fail(Failure::refused, "the robot's teach pendant is enabled; turn it off");
    }
    if (packet.integer("ServoReady") != 1) {
      return fail(Failure::refused, "the robot's servos are not ready; clear the pendant's alarm");
    }
    // An earlier sender has left its program running.
    if (packet.integer("RMIMotionStatus") == 1) requests_.push_back(command_packet(abort_name));
    requests_.push_back(command_packet(position_name));
  }

  void take_position(const std::optional<Pose>& pose) {
    if (!pose) return fail(Failure::protocol, "the controller's position lacks a field");
    if (phase_ == Phase::connecting) {
      if (figures_.firmware.empty() || !requests_.empty()) return;
      return start_from(*pose);
    }
    if (phase_ == Phase::aborted || (std::exchange(closing_look_, false) && at_rest())) {
      status_.drained = true;
      return note_position(*pose);
    }
    watch_motion(*pose);
  }

  // A position is given in the controller's current frame, so that is chosen first.
  void start_from(const Pose& standing) {
    const Pose wanted = origin_.value_or(origin_of(standing, scenario_.rmi));
    const std::int64_t frame = wanted.configuration[Pose::frame];
    const std::int64_t tool = wanted.configuration[Pose::tool];
    if (frame != standing.configuration[Pose::frame] ||
        tool != standing.configuration[Pose::tool]) {
      if (std::exchange(frame_asked_for_, true)) {
        return fail(Failure::protocol, "the controller did not take rmi.frame and rmi.tool");
      }
      requests_.push_back(
          command_packet("FRC_SetUFrameUTool").set("UFrameNumber", frame).set("UToolNumber", tool));
      return requests_.push_back(command_packet(position_name));
    }
    frame_asked_for_ = false;
    origin_ = wanted;
    last_seen_ = standing;
    requests_.push_back(command_packet(initialize_name));
    if (scenario_.rmi.group_mask) requests_.back().set("GroupMask", *scenario_.rmi.group_mask);
  }

  void watch_motion(const Pose& pose) {
    constexpr double jitter_mm = 0.02;  // of the encoders of a robot that stands still
    looked_at_ = now();
    const auto moved = [&](double a, double b) { return std::abs(a - b) > jitter_mm; };
    if (!std::ranges::equal(pose.position, last_seen_.position, std::not_fn(moved))) {
      last_seen_ = pose;
      moved_at_ = now();
    }
    if (program_.sent().empty() || held_) return;
    const Instruction& oldest = program_.sent().front();
    if (now() < moved_at_ + timeout_ + harness::from_seconds(oldest.wait_s.value_or(0))) return;
    fail(Failure::silent,
         fmt::format("the robot has neither moved nor finished an instruction for {} s",
                     scenario_.host.timeout_s),
         program_.line_of(oldest.id));
  }

  void note_position(const Pose& pose) {
    if (!origin_ || program_.settings() == nullptr) return;
    harness::Position position{};
    for (const std::size_t axis : {Pose::x, Pose::y, Pose::z}) {
      position[axis] = pose.position[axis] - origin_->position[axis];
    }
    const harness::Steps steps = program_.settings()->steps_at(position);
    std::copy_n(steps.begin(), 3, figures_.position_steps.begin());
  }

  harness::Channel& channel_;
  const harness::Scenario& scenario_;
  Cycles timeout_;
  harness::DeviceListener* listener_ = nullptr;
  harness::DeviceStatus status_;
  harness::DeviceFigures figures_;
  std::vector<harness::TimedByte> received_;
  LineSplitter lines_;
  Program program_;

  Phase phase_ = Phase::idle;
  std::deque<Packet> requests_;
  std::string awaited_;  // the command that is under way
  Cycles answer_due_ = harness::never;
  std::optional<Pose> origin_;  // kept when the job goes on after a stop
  Pose last_seen_;
  Cycles moved_at_ = 0;
  Cycles looked_at_ = 0;
  bool frame_asked_for_ = false;
  bool draining_ = false;
  bool closing_look_ = false;  // the position under way was asked for with the robot at rest
  bool held_ = false;
};

}  // namespace

std::unique_ptr<harness::Device> make_rmi_device(harness::Channel& channel,
                                                 const harness::Scenario& scenario) {
  return std::make_unique<RmiDevice>(channel, scenario);
}

}  // namespace stepbench::hil::rmi
