// The queue's records and the machine's states, in words.
#pragma once

#include <QString>

#include "harness/trace/queue_replay.hpp"

namespace stepbench::gui {

QString group_name(harness::OwnerGroup group);
// "stepper", "switch 2", or "module 40" for an owner that this release does not know.
QString owner_name(std::uint8_t owner);
// "X +80 Y -12, 60 mm/s". Data that its owner would not write is given in hex.
QString record_text(const harness::QueueRecord& record);
QString state_name(std::int32_t state);
QString out_port_name(std::size_t port);

}  // namespace stepbench::gui
