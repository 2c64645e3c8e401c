#include "gui/plots/lane_painter.hpp"

#include <QPainter>

#include "gui/model/record_text.hpp"
#include "gui/model/text.hpp"
#include "gui/plots/chart_lane.hpp"
#include "gui/plots/row_lanes.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {
namespace {

void paint_swatch(QPainter& painter, const Curve& curve, int x, int y) {
  switch (curve.style) {
    case Curve::Style::flag: paint_flag(painter, x + 5, y - 3, curve.colour); break;
    case Curve::Style::dot: painter.fillRect(x + 3, y - 2, 4, 4, curve.colour); break;
    case Curve::Style::line: painter.fillRect(x, y - 1, 10, 2, curve.colour); break;
    case Curve::Style::limit:
      painter.fillRect(x, y, 4, 1, curve.colour);
      painter.fillRect(x + 6, y, 4, 1, curve.colour);
      break;
    default: painter.fillRect(x + 1, y - 4, 8, 8, curve.colour);
  }
}

QString range_text(const Curve& curve, double low, double high) {
  const QString from = low == high ? "" : number_text(low * curve.scale) + " to ";
  return (curve.name + ": " + from + number_text(high * curve.scale) + ' ' + curve.unit).trimmed();
}

QStringList actions_at(const Frame& frame, int x) {
  if (!frame.actions) return {"Zoom in to see each action"};
  QStringList lines;
  for (const harness::QueueRecord& record : *frame.actions) {
    const int reach = record.role == core::probe::Role::point ? 4 : 0;
    if (x < frame.axis.x_of(record.started) - reach) continue;
    if (x > frame.axis.x_of(record.ended) + reach) continue;
    lines << owner_name(record.owner) + ": " + record_text(record) +
                 (reach > 0 ? "" : ", " + duration_text(record.ended - record.started));
  }
  return lines.mid(0, 8);
}

}  // namespace

Frame read_frame(const harness::Trace& trace, const harness::Trace* overlay, const TimeAxis& axis) {
  Frame frame{axis, trace.plot(axis.from, axis.per_column(), axis.columns)};
  if (overlay != nullptr) frame.overlay = overlay->plot(axis.from, axis.per_column(), axis.columns);
  frame.actions = trace.actions(axis.first_cycle(), axis.last_cycle(), axis.columns);
  // Further out, a handler is far narrower than a column and its nesting cannot be seen.
  if (axis.per_column() < 2 * harness::cycles_per_us) {
    frame.interrupts = trace.interrupts(axis.first_cycle(), axis.last_cycle(), axis.columns);
  }
  return frame;
}

int PlacedLane::y_of(double value) const {
  const double share = std::clamp((value - low) / (high - low), -1.0, 2.0);
  return body.bottom() - 1 - static_cast<int>(std::lround(share * (body.height() - 4)));
}

QRect PlacedLane::row(std::size_t index) const {
  const int height = body.height() / static_cast<int>(lane.curves.size());
  return {body.left(), body.top() + static_cast<int>(index) * height + 1, body.width(), height - 2};
}

int least_body_height(const Lane& lane) {
  if (lane.curves.empty()) return 0;
  return lane.kind == Lane::Kind::chart ? 23 : 10 * static_cast<int>(lane.curves.size());
}

void paint_heading(QPainter& painter, const PlacedLane& placed, const Frame& frame) {
  const Lane& lane = placed.lane;
  const QRect& area = placed.heading;
  int x = 4;
  const auto write = [&](const QString& text, const QColor& colour, int gap) {
    const QFontMetrics metrics = painter.fontMetrics();
    painter.setPen(colour);
    painter.drawText(area.adjusted(x, 0, 0, 0), Qt::AlignVCenter,
                     metrics.elidedText(text, Qt::ElideRight, area.width() - x));
    x += metrics.horizontalAdvance(text) + gap;
  };
  painter.fillRect(area, theme().band);
  const bool folded = placed.body.height() == 0;
  write(folded ? "▸" : "▾", lane.curves.empty() ? theme().band : theme().faint_ink, 4);
  QFont bold = plot_font();
  bold.setBold(true);
  painter.setFont(bold);
  write(lane.title, theme().ink, 4);
  painter.setFont(plot_font());
  if (lane.curves.empty()) return write(" " + lane.why_empty, theme().faint_ink, 0);
  if (!lane.unit.isEmpty()) write('(' + lane.unit + ')', theme().faint_ink, 0);
  x += 10;
  if (folded || lane.kind == Lane::Kind::pins) return;
  if (lane.kind == Lane::Kind::actions) {
    return write(frame.actions ? "a bar for each action, its followers beneath; ◆ fires at a point"
                               : "zoom in to see each action",
                 theme().faint_ink, 0);
  }
  if (lane.kind == Lane::Kind::interrupts && !frame.interrupts) {
    return write("height is the longest run; zoom in to see them nest", theme().faint_ink, 0);
  }
  bool overlaid = false;
  for (const Curve& curve : lane.curves) {
    paint_swatch(painter, curve, x, area.center().y() + 1);
    x += 13;
    write(curve.name, theme().ink, 9);
    overlaid |= lane.kind == Lane::Kind::chart && !frame.overlay[curve.id].empty();
  }
  if (overlaid) write("⋯ compared run", theme().faint_ink, 0);
}

void paint_body(QPainter& painter, PlacedLane& placed, const Frame& frame) {
  if (placed.body.height() == 0) return;
  switch (placed.lane.kind) {
    case Lane::Kind::chart: return paint_chart(painter, placed, frame);
    case Lane::Kind::actions: return paint_actions(painter, placed, frame);
    case Lane::Kind::pins: return paint_pins(painter, placed, frame);
    case Lane::Kind::interrupts: return paint_interrupts(painter, placed, frame);
  }
}

QStringList values_at(const PlacedLane& placed, const Frame& frame, int x) {
  if (placed.lane.kind == Lane::Kind::actions) return actions_at(frame, x);
  const auto cell_in = [&](const harness::Plot& plot, harness::SeriesId id) {
    const auto column = static_cast<std::size_t>(x - frame.axis.left);
    return column < plot[id].size() ? plot[id][column] : harness::Cell{};
  };
  QStringList lines;
  for (const Curve& curve : placed.lane.curves) {
    const harness::Cell cell = cell_in(frame.plot, curve.id);
    if (!cell.known || (!curve.has_height() && cell.high == 0)) continue;
    QString line = curve.has_height() ? range_text(curve, cell.low, cell.high) : curve.name;
    if (curve.id > harness::series::queue_stack && curve.id <= harness::series::queue_bytes) {
      // A layer of the stack is stored with all that lies beneath it.
      const double own = cell.last - cell_in(frame.plot, curve.id - 1).last;
      line = range_text(curve, own, own);
      if (curve.id == harness::series::queue_bytes) {
        lines << range_text({.name = "total", .unit = curve.unit}, cell.low, cell.high);
      }
    }
    const harness::Cell other = cell_in(frame.overlay, curve.id);
    if (other.known && is_overlaid(placed.lane, curve)) {
      line += "  (" +
              range_text({.name = "compared", .scale = curve.scale}, other.low, other.high) + ')';
    }
    lines << line;
  }
  return lines;
}

}  // namespace stepbench::gui
