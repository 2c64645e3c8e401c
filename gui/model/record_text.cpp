#include "gui/model/record_text.hpp"

#include <QStringList>
#include <cmath>
#include <cstring>

#include "core/link/records.hpp"
#include "core/link/wire.hpp"
#include "gui/model/text.hpp"
#include "harness/base/motor.hpp"

namespace stepbench::gui {
namespace {

namespace owner = core::probe::owner;
namespace records = core::records;

template <class T>
T value_at(const std::string& data, std::size_t offset) {
  T value{};
  std::memcpy(static_cast<void*>(&value), data.data() + offset, sizeof value);
  return value;
}

QString steps_text(std::int64_t steps) { return (steps > 0 ? "+" : "") + QString::number(steps); }

// Each of the next four gives nothing for data of the wrong shape.
QString block_text(const std::string& data) {
  if (data.size() != records::Block::size) return {};
  const auto block = value_at<records::Block>(data, 0);
  QStringList parts;
  for (std::size_t slot = 0; slot < block.steps.size(); ++slot) {
    const std::size_t motor = records::Block::motors[slot];
    const std::int64_t steps = block.steps_of(slot);
    if (steps == 0) continue;
    parts << shown(harness::motor_names[motor]) +
                 steps_text((block.negative >> motor & 1) != 0 ? -steps : steps);
  }
  const double speed_mm_s = std::round(std::sqrt(block.nominal_mm2_s2) * 10.0) / 10;
  return parts.join(' ') + " at " + number_text(speed_mm_s) + " mm/s";
}

QString extruder_text(const std::string& data) {
  const auto kind = value_at<records::Extruder>(data, 0);
  if (kind == records::Extruder::retract) return "retract";
  if (kind == records::Extruder::unretract) return "unretract";
  if (data.size() < 3) return {};
  const QString steps = "E" + steps_text(value_at<std::int16_t>(data, 1));
  if (kind == records::Extruder::follow) return "follow " + steps;
  if (kind != records::Extruder::solo) return {};
  if (data.size() < 7) return "solo " + steps;
  return "solo " + steps + " at " + number_text(value_at<float>(data, 3)) + " steps/s";
}

QString laser_text(const std::string& data) {
  if (data.size() == 2) {
    return value_at<records::Laser>(data, 0) == records::Laser::arm ? "arm" : "disarm";
  }
  if (data.size() != 1) return {};
  const double share = value_at<std::uint8_t>(data, 0) / double{records::laser_full_power};
  return QString("power %1%").arg(std::lround(share * 100));
}

QString output_text(const std::string& data, bool spindle) {
  const auto kind = value_at<records::Output>(data, 0);
  if (kind == records::Output::off) return "off";
  if (kind == records::Output::on) return "on";
  if (kind != records::Output::value || data.size() < 5) return {};
  const auto value = value_at<float>(data, 1);
  return spindle ? number_text(value) + " rpm" : "duty " + number_text(value * 100) + '%';
}

QString decoded(const harness::QueueRecord& record) {
  const std::string& data = record.data;
  if (data.empty()) return {};
  switch (harness::group_of(record.owner)) {
    case harness::OwnerGroup::stepper: return block_text(data);
    case harness::OwnerGroup::extruder: return extruder_text(data);
    case harness::OwnerGroup::laser: return laser_text(data);
    case harness::OwnerGroup::spindle: return output_text(data, true);
    case harness::OwnerGroup::switches: return output_text(data, false);
    case harness::OwnerGroup::other: break;
  }
  if (record.owner != owner::beeper) return {};
  return data[0] == 0 ? "silence" : QString("tone %1 kHz").arg(value_at<std::uint8_t>(data, 0));
}

}  // namespace

QString group_name(harness::OwnerGroup group) {
  constexpr std::array names{"other", "switch", "spindle", "laser", "extruder", "stepper"};
  return names[static_cast<std::size_t>(group)];
}

QString owner_name(std::uint8_t id) {
  const harness::OwnerGroup group = harness::group_of(id);
  if (group == harness::OwnerGroup::switches) {
    return QString("switch %1").arg(id - owner::first_switch);
  }
  if (group != harness::OwnerGroup::other) return group_name(group);
  return id == owner::beeper ? "beeper" : QString("module %1").arg(id);
}

QString record_text(const harness::QueueRecord& record) {
  const QString text = decoded(record);
  return text.isEmpty() ? QString(QByteArray::fromStdString(record.data).toHex(' ')) : text;
}

QString state_name(std::int32_t state) {
  const QStringList names{"idle", "running", "waiting", "holding", "homing", "alarm"};
  return names.value(state, QString("state %1").arg(state));
}

QString out_port_name(std::size_t port) {
  return port < core::wire::port_count ? shown(core::wire::port_names[port])
                                       : QString("port %1").arg(port);
}

}  // namespace stepbench::gui
