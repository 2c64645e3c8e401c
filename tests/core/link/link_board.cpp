#include "tests/core/link/link_board.hpp"

#include <algorithm>
#include <utility>

#include "core/lpc1769/seam.hpp"

namespace stepbench {
namespace {

test::LinkBoard* current_board = nullptr;

constexpr std::uint32_t uart_data = 0x4000'C000;
constexpr std::uint32_t uart_enable = 0x4000'C004;
constexpr std::uint32_t uart_fifo_control = 0x4000'C008;
constexpr std::uint32_t uart_line_control = 0x4000'C00C;
constexpr std::uint32_t uart_line_status = 0x4000'C014;
constexpr std::uint32_t uart_fraction = 0x4000'C028;

}  // namespace

namespace core::seam {

std::uint32_t read(std::uint32_t address) { return current_board->read(address); }
void write(std::uint32_t address, std::uint32_t value) { current_board->write(address, value); }
bool mask_interrupts(bool /*masked*/) { return false; }
void wait_for_interrupt() {}
void polling_for(std::uint32_t /*cycles*/) {}

}  // namespace core::seam

namespace test {

LinkBoard::LinkBoard(const core::settings::Block& block) : settings(block) {
  current_board = this;
  reset();
}

LinkBoard::~LinkBoard() { current_board = nullptr; }

void LinkBoard::reset() {
  line_.reset();
  queue_.clear();
  in_alarm = held = false;
  link_.emplace(static_cast<core::link::Listener&>(*this), settings);
}

std::uint32_t LinkBoard::read(std::uint32_t address) {
  if (address == uart_line_status) {
    return (receive_fifo_.empty() ? 0 : 0x01) | (transmit_fifo_.empty() ? 0x20 : 0);
  }
  if (address != uart_data) return 0;
  const char byte = receive_fifo_.front();
  receive_fifo_.pop_front();
  return static_cast<std::uint8_t>(byte);
}

void LinkBoard::write(std::uint32_t address, std::uint32_t value) {
  const bool latch_open = (line_control_ & 0x80) != 0;
  if (address == uart_line_control) line_control_ = value;
  if (address == uart_fraction) fraction_ = value;
  if (address == uart_data && latch_open) latch_ = (latch_ & 0xFF00) | value;
  if (address == uart_enable && latch_open) latch_ = (latch_ & 0xFF) | value << 8;
  if (address == uart_data && !latch_open && transmit_fifo_.size() < 16) {
    transmit_fifo_.push_back(static_cast<char>(value));
  }
  if (address == uart_fifo_control) {
    transmit_fifo_.clear();
    transmitter_stuck = false;
  }
}

double LinkBoard::programmed_baud() const {
  return 120e6 / (16.0 * latch_ * (1 + static_cast<double>(fraction_ & 15) / (fraction_ >> 4)));
}

harness::Cycles LinkBoard::send(std::string_view bytes) {
  Cycles time = std::max(now_, wire_in_.empty() ? 0 : wire_in_.back().time);
  for (const char byte : bytes) wire_in_.push_back({time += byte_time(), byte});
  return time;
}

void LinkBoard::run_until(Cycles deadline, std::vector<harness::TimedByte>& received) {
  for (bool line_ended = false; now_ < deadline && !line_ended;) {
    now_ += byte_time();
    for (; !wire_in_.empty() && wire_in_.front().time <= now_; wire_in_.pop_front()) {
      receive_fifo_.push_back(wire_in_.front().value);
    }
    if (!transmit_fifo_.empty() && !transmitter_stuck) {
      received.push_back({now_, transmit_fifo_.front()});
      line_ended = transmit_fifo_.front() == '\n';
      transmit_fifo_.pop_front();
    }
    link_->on_interrupt();
    run_machine();
    link_->on_interrupt();
  }
}

std::vector<std::string> LinkBoard::exchange(std::string_view bytes, double wait_ms) {
  const Cycles end = std::max(send(bytes), now_) + harness::from_seconds(wait_ms / 1000);
  std::vector<harness::TimedByte> received;
  while (now_ < end) run_until(end, received);
  std::vector<std::string> lines;
  std::string line;
  for (const harness::TimedByte& byte : received) {
    if (byte.value == '\n') {
      lines.push_back(std::exchange(line, {}));
    } else {
      line += byte.value;
    }
  }
  return lines;
}

void LinkBoard::on_realtime(core::link::Realtime command) {
  using enum core::link::Realtime;
  if (command == halt) halt_wanted_ = true;
  if (command == status) status_wanted_ = true;
  if (command == hold || command == resume) held = command == hold;
}

core::link::Telemetry LinkBoard::telemetry() const {
  return {.state = in_alarm ? core::probe::State::alarm : core::probe::State::running,
          .queue_moves = static_cast<std::uint16_t>(queue_.size()),
          .position_steps = {moves_done, -moves_done}};
}

void LinkBoard::run_machine() {
  if (std::exchange(halt_wanted_, false)) {
    link_->announce("HALTED, by the test");
    link_->abandon_input();
    line_.reset();
    queue_.clear();
    in_alarm = true;
    held = false;
  }
  if (std::exchange(status_wanted_, false)) link_->announce("<Run>");
  if (now_ >= next_tick_) {
    next_tick_ += 25 * harness::cycles_per_ms;
    link_->tick(static_cast<std::uint32_t>(now_ / harness::cycles_per_ms));
  }

  if (!queue_.empty() && !held) {
    moved_for_ += byte_time();
    if (!queue_.front().moves || moved_for_ >= move_time) {
      moves_done += queue_.front().moves ? 1 : 0;
      link_->report_completed(queue_.front().number);
      queue_.pop_front();
      moved_for_ = 0;
    }
  }
  if (!line_ && takes_lines) line_ = link_->take_line();
  if (line_) work_on_line(*line_);
  link_->service();
}

void LinkBoard::work_on_line(const core::link::Line& line) {
  if (queue_.size() >= queue_moves || (line.text == "M400" && !queue_.empty())) return;
  if (line.text == "M999") in_alarm = false;
  if (in_alarm) {
    link_->answer_error("!!");
  } else if (line.text.find("BAD") != std::string_view::npos) {
    link_->answer_error("Error: bad line");
    in_alarm = true;
  } else {
    run.emplace_back(line.text);
    queue_.push_back({line.number, line.text.starts_with("G1")});
    if (line.text == "M115") {
      link_->say(std::string(120, 'a'));
      link_->say(std::string(120, 'b'));
    }
    link_->answer_ok(line.text == "M105" ? "T:21.0" : "");
  }
  line_.reset();
}

}  // namespace test
}  // namespace stepbench
