#include "gui/plots/markers.hpp"

#include <QPainter>
#include <map>

#include "gui/model/text.hpp"
#include "gui/plots/chart_lane.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {
namespace {

// The motor's STEP and DIR rows, or failing those all the pins, or all the lanes.
QRect rows_at_fault(std::span<const PlacedLane> lanes, const QRect& area, const QString& motor) {
  for (const PlacedLane& placed : lanes) {
    if (placed.lane.kind != Lane::Kind::pins || placed.body.height() == 0) continue;
    QRect rows;
    for (std::size_t row = 0; row < placed.lane.curves.size(); ++row) {
      if (placed.lane.curves[row].name.startsWith(motor + ' ')) rows |= placed.row(row);
    }
    return rows.isNull() ? placed.body : rows.adjusted(0, -1, 0, 1);
  }
  return area;
}

}  // namespace

std::optional<TimedLimit> timed_limit_of(const harness::Violation& violation) {
  static const std::map<std::string, double> seconds_in{
      {"ns", 1e-9},
      {"us", 1e-6},
      {"ms", 1e-3},
      {"s", 1},
      {"cycles", 1.0 / harness::cycles_per_second}};
  const auto unit = seconds_in.find(violation.unit);
  if (unit == seconds_in.end() || !violation.measured || !violation.limit) return std::nullopt;
  const double cycles = unit->second * harness::cycles_per_second;
  const double edge = violation.time_s * harness::cycles_per_second;
  const double start = edge - *violation.measured * cycles;
  return TimedLimit{start, edge, start + *violation.limit * cycles};
}

void paint_violation_mark(QPainter& painter, const TimeAxis& axis, const QRect& area,
                          const harness::Violation& violation) {
  const double time = violation.time_s * harness::cycles_per_second;
  if (!axis.shows(time)) return;
  painter.fillRect(axis.x_of(time), area.top(), 1, area.height(), theme().bad);
  paint_flag(painter, axis.x_of(time), area.top(), theme().bad);
}

void paint_limit(QPainter& painter, const TimeAxis& axis, const QRect& area,
                 std::span<const PlacedLane> lanes, const harness::Violation& violation) {
  const double time = violation.time_s * harness::cycles_per_second;
  if (!axis.shows(time)) return;
  QRect rows = rows_at_fault(lanes, area, shown(violation.motor));
  QString note = shown(violation.rule + ": " + violation.what);
  int right = axis.x_of(time);
  painter.setPen(QPen(theme().bad, 1, Qt::DashLine));
  if (const std::optional<TimedLimit> limit = timed_limit_of(violation)) {
    const QRect box = QRect(QPoint(axis.x_of(limit->start), rows.top()),
                            QPoint(axis.x_of(limit->allowed), rows.bottom()))
                          .normalized() &
                      area;
    QColor wash = theme().bad;
    wash.setAlpha(45);
    painter.fillRect(box, wash);
    painter.drawRect(box);
    right = std::max(right, box.right());
    note += "\nThe dashed box is the limit: " + duration_text(limit->allowed - limit->start);
  } else if (violation.limit) {
    for (const PlacedLane& placed : lanes) {
      if (placed.lane.unit != shown(violation.unit) || placed.body.height() == 0) continue;
      rows = placed.body;
      for (const double value : {*violation.limit, -*violation.limit}) {
        if (value < placed.low || value > placed.high) continue;
        painter.drawLine(rows.left(), placed.y_of(value), rows.right(), placed.y_of(value));
      }
    }
    note += "\nThe limit is " + number_text(*violation.limit) + ' ' + shown(violation.unit);
  }
  paint_note(painter, area, {right, rows.bottom() - 6}, note, theme().bad);
}

void paint_cursor(QPainter& painter, const TimeAxis& axis, const QRect& area, double time,
                  const QString& name) {
  if (!axis.shows(time)) return;
  const int x = axis.x_of(time);
  const QRect tab(x - 6, area.bottom() + 1, 13, 12);
  painter.fillRect(x, area.top(), 1, area.height(), theme().ink);
  painter.fillRect(tab, theme().ink);
  painter.setPen(theme().paper);
  painter.drawText(tab, Qt::AlignCenter, name);
}

void paint_note(QPainter& painter, const QRect& area, QPoint place, const QString& text,
                const QColor& border) {
  constexpr int gap = 10;
  QRect box = painter.boundingRect(QRect(0, 0, 340, 0), Qt::TextWordWrap, text);
  box.adjust(0, 0, 10, 6);
  box.moveTopLeft(place + QPoint(gap, gap));
  if (box.right() >= area.right()) box.moveRight(place.x() - gap);
  box.moveLeft(std::max(box.left(), area.left()));
  box.moveBottom(std::min(box.bottom(), area.bottom() - 1));
  painter.fillRect(box, theme().paper);
  painter.setPen(border);
  painter.drawRect(box);
  painter.setPen(theme().ink);
  painter.drawText(box.adjusted(5, 3, 0, 0), Qt::TextWordWrap, text);
}

}  // namespace stepbench::gui
