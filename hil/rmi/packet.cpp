#include "hil/rmi/packet.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

namespace stepbench::hil::rmi {
namespace {

// The controller refuses a packet whose first key is not its kind, so the order is kept.
using Json = nlohmann::ordered_json;

constexpr std::array<std::string_view, 3> kind_keys{"Communication", "Command", "Instruction"};
constexpr std::array<const char*, 9> configuration_keys{
    "Configuration.UToolNumber", "Configuration.UFrameNumber", "Configuration.Front",
    "Configuration.Up",          "Configuration.Left",         "Configuration.Flip",
    "Configuration.Turn4",       "Configuration.Turn5",        "Configuration.Turn6"};
constexpr std::array<const char*, 9> position_keys{
    "Position.X", "Position.Y",    "Position.Z",    "Position.W",   "Position.P",
    "Position.R", "Position.Ext1", "Position.Ext2", "Position.Ext3"};

void set_scalar(Packet& packet, const std::string& key, const Json& value) {
  if (value.is_number_integer()) packet.set(key, value.get<std::int64_t>());
  if (value.is_number_float()) packet.set(key, value.get<double>());
  if (value.is_string()) packet.set(key, value.get<std::string>());
}

}  // namespace

std::optional<Packet> Packet::parse(std::string_view line) {
  const Json json = Json::parse(line, nullptr, false);
  if (!json.is_object() || json.empty() || !json.front().is_string()) return std::nullopt;
  const auto* kind = std::find(kind_keys.begin(), kind_keys.end(), json.begin().key());
  if (kind == kind_keys.end()) return std::nullopt;

  Packet packet(static_cast<Kind>(kind - kind_keys.begin()), json.front().get<std::string>());
  for (auto field = std::next(json.begin()); field != json.end(); ++field) {
    set_scalar(packet, field.key(), *field);
    if (!field->is_object()) continue;
    for (auto inner = field->begin(); inner != field->end(); ++inner) {
      set_scalar(packet, field.key() + "." + inner.key(), *inner);
    }
  }
  return packet;
}

std::string Packet::text() const {
  Json json;
  json[std::string(kind_keys[static_cast<std::size_t>(kind_)])] = name_;
  for (const auto& [key, value] : fields_) {
    const std::size_t dot = key.find('.');
    Json& place =
        dot == std::string::npos ? json[key] : json[key.substr(0, dot)][key.substr(dot + 1)];
    std::visit([&place](const auto& scalar) { place = scalar; }, value);
  }
  return json.dump() + "\r\n";
}

Packet& Packet::set(std::string key, Value value) {
  fields_.emplace_back(std::move(key), std::move(value));
  return *this;
}

Packet& Packet::set_pose(const Pose& pose) {
  for (std::size_t i = 0; i < configuration_keys.size(); ++i) {
    set(configuration_keys[i], pose.configuration[i]);
  }
  // To a micrometre, as a pendant shows it: the manual has no number with an exponent.
  for (std::size_t i = 0; i < position_keys.size(); ++i) {
    set(position_keys[i], std::round(pose.position[i] * 1000) / 1000 + 0.0);
  }
  return *this;
}

template <class Type>
std::optional<Type> Packet::get(std::string_view key) const {
  for (const auto& [name, value] : fields_) {
    if (name == key && std::holds_alternative<Type>(value)) return std::get<Type>(value);
  }
  return std::nullopt;
}

std::optional<std::int64_t> Packet::integer(std::string_view key) const {
  return get<std::int64_t>(key);
}

std::optional<double> Packet::number(std::string_view key) const {
  if (const auto whole = integer(key)) return static_cast<double>(*whole);
  return get<double>(key);
}

std::optional<std::string> Packet::string(std::string_view key) const {
  return get<std::string>(key);
}

std::optional<Pose> Packet::pose() const {
  Pose pose;
  for (std::size_t i = 0; i < configuration_keys.size(); ++i) {
    const auto setting = integer(configuration_keys[i]);
    if (!setting) return std::nullopt;
    pose.configuration[i] = *setting;
  }
  for (std::size_t i = 0; i < position_keys.size(); ++i) {
    const auto coordinate = number(position_keys[i]);
    if (!coordinate && i < Pose::ext1) return std::nullopt;
    pose.position[i] = coordinate.value_or(0);
  }
  return pose;
}

std::optional<LineSplitter::Line> LineSplitter::add(char byte) {
  if (byte == '\n') {
    dropping_ = false;
    if (text_.ends_with('\r')) text_.pop_back();
    if (text_.empty()) return std::nullopt;
    return Line{std::exchange(text_, {})};
  }
  if (dropping_) return std::nullopt;
  text_ += byte;
  if (text_.size() <= max_packet_bytes) return std::nullopt;
  dropping_ = true;
  return Line{std::exchange(text_, {}), true};
}

}  // namespace stepbench::hil::rmi
