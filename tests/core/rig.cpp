#include "tests/core/rig.hpp"

#include <sstream>
#include <stdexcept>

#include "harness/config/machine.hpp"

namespace stepbench::test {

core::settings::Block settings_of(const std::string& machine,
                                  const std::map<std::string, std::string>& keys) {
  harness::Config config = harness::load_machine_config(machine);
  config.set("uart0.baud_rate", "1000000", {});
  for (const auto& [key, value] : keys) config.set(key, value, {});
  return harness::settings_block(harness::make_machine(config));
}

Rig::Rig(const core::settings::Block& block, const sim::HostFirmware& firmware)
    : settings(block), board(block, sim::host_cpu(firmware, block)) {
  board.listen(told);
  wait(30 * ms);
}

std::string Rig::receive(Cycles deadline) {
  std::vector<harness::TimedByte> bytes;
  board.run_until(deadline, bytes);
  std::string text;
  for (const harness::TimedByte& byte : bytes) {
    if (byte.value != '\r') text += byte.value;
  }
  return text;
}

std::string Rig::ask(const std::string& line) {
  const Cycles deadline = board.send(line + "\n") + 3600 * second;
  std::string text;
  while (board.now() < deadline) {
    text += receive(deadline);
    if (!text.ends_with('\n')) continue;
    const std::string last = text.substr(text.rfind('\n', text.size() - 2) + 1);
    if (last.starts_with("ok") || last.starts_with("Error") || last.starts_with("!!")) {
      text.pop_back();
      return text;
    }
  }
  throw std::runtime_error("no answer to " + line + "; only: " + text);
}

void Rig::send(const std::string& lines) {
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);) ASSERT_EQ(ask(line), "ok") << line;
}

std::string Rig::poke(const std::string& bytes, Cycles time) {
  const Cycles end = board.send(bytes) + time;
  std::string text;
  while (board.now() < end) text += receive(end);
  return text;
}

std::vector<Pulse> Rig::pulses(std::size_t motor) const {
  const core::settings::Pin step = settings.motors[motor].step;
  const core::settings::Pin dir = settings.motors[motor].dir;
  std::vector<Pulse> pulses;
  if (settings.motors[motor].steps_per_mm == 0) return pulses;
  bool high = true;
  bool negative = false;
  std::int32_t position = 0;
  for (const harness::PortEdge& edge : told.edges) {
    if (edge.port == dir.port) negative = (edge.levels >> dir.bit & 1) != 0;
    if (edge.port != step.port) continue;
    const bool was_high = std::exchange(high, (edge.levels >> step.bit & 1) != 0);
    if (!high || was_high || (edge.driven >> step.bit & 1) == 0) continue;
    pulses.push_back({edge.time, position += negative ? -1 : 1});
  }
  return pulses;
}

Steps Rig::position() const {
  Steps steps{};
  for (std::size_t motor = 0; motor < steps.size(); ++motor) {
    if (const auto all = pulses(motor); !all.empty()) steps[motor] = all.back().position;
  }
  return steps;
}

Cycles Rig::last_pulse() const {
  Cycles last = 0;
  for (std::size_t motor = 0; motor < settings.motors.size(); ++motor) {
    if (const auto all = pulses(motor); !all.empty()) last = std::max(last, all.back().time);
  }
  return last;
}

std::vector<std::vector<std::uint8_t>> Rig::records() const {
  std::vector<std::vector<std::uint8_t>> records;
  for (const harness::ProbeWord& word : told.probes) {
    if (word.channel == core::probe::Channel::record) {
      records.push_back(
          {static_cast<std::uint8_t>(word.value), static_cast<std::uint8_t>(word.value >> 8)});
    } else if (word.channel == core::probe::Channel::record_data) {
      std::vector<std::uint8_t>& record = records.back();
      for (unsigned shift = 0; shift < 32 && record.size() < 2U + record[1]; shift += 8) {
        record.push_back(word.value >> shift);
      }
    }
  }
  return records;
}

}  // namespace stepbench::test
