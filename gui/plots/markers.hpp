// What is drawn over the lanes: cursors, violations and the values under the pointer.
#pragma once

#include <optional>
#include <span>

#include "gui/plots/lane_painter.hpp"
#include "harness/base/violation.hpp"

namespace stepbench::gui {

// A rule on the time between two edges, in cycles. The offending edge ends the interval.
struct TimedLimit {
  double start = 0;
  double edge = 0;
  double allowed = 0;  // where the limit puts that edge
};

std::optional<TimedLimit> timed_limit_of(const harness::Violation& violation);

// `area` is all of the lanes.
void paint_violation_mark(QPainter& painter, const TimeAxis& axis, const QRect& area,
                          const harness::Violation& violation);
void paint_limit(QPainter& painter, const TimeAxis& axis, const QRect& area,
                 std::span<const PlacedLane> lanes, const harness::Violation& violation);

void paint_cursor(QPainter& painter, const TimeAxis& axis, const QRect& area, double time,
                  const QString& name);

// A box of text beside `place`, moved as needed to stay within `area`.
void paint_note(QPainter& painter, const QRect& area, QPoint place, const QString& text,
                const QColor& border);

}  // namespace stepbench::gui
