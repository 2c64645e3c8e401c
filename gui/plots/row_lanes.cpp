#include "gui/plots/row_lanes.hpp"

#include "gui/model/record_text.hpp"
#include "gui/plots/chart_lane.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {
namespace {

void paint_row_name(QPainter& painter, const QRect& row, const QString& name) {
  const QRect area(0, row.top() - 3, row.left() - 5, row.height() + 6);
  painter.setPen(theme().faint_ink);
  painter.drawText(area, Qt::AlignRight | Qt::AlignVCenter,
                   painter.fontMetrics().elidedText(name, Qt::ElideRight, area.width()));
}

void paint_row_names(QPainter& painter, const PlacedLane& placed) {
  for (std::size_t row = 0; row < placed.lane.curves.size(); ++row) {
    paint_row_name(painter, placed.row(row), placed.lane.curves[row].name);
  }
}

// `label` is called only if there is room for one.
template <class Label>
void paint_bar(QPainter& painter, const QRect& row, int from_x, int to_x, const QColor& colour,
               const Label& label) {
  const QRect bar = QRect(from_x, row.top(), std::max(to_x - from_x - 1, 1), row.height()) & row;
  if (bar.isEmpty()) return;
  const bool wide = bar.width() >= 40;
  painter.fillRect(bar, theme().tint(colour, wide ? 0.45 : 0.85));
  if (!wide) return;
  painter.fillRect(bar.left(), bar.top(), 1, bar.height(), colour);
  painter.setPen(theme().ink);
  painter.drawText(bar.adjusted(3, -3, 0, 3), Qt::AlignVCenter,
                   painter.fontMetrics().elidedText(label(), Qt::ElideRight, bar.width() - 4));
}

void paint_diamond(QPainter& painter, const QRect& row, int x, const QColor& colour) {
  if (x < row.left() || x > row.right()) return;
  for (int offset = -4; offset <= 4; ++offset) {
    const int half = 4 - std::abs(offset);
    painter.fillRect(x - half, row.center().y() + offset, 2 * half + 1, 1, colour);
  }
}

// Solid where the column is busy throughout, pale where it is busy in part.
void paint_busy(QPainter& painter, const QRect& row, const std::vector<harness::Cell>& cells,
                const QColor& colour) {
  const auto fill = [&](double strength, std::int32_t harness::Cell::*level) {
    fill_columns(painter, cells, row.left(), theme().tint(colour, strength),
                 [&](const harness::Cell& cell) {
                   return std::pair{row.top(), cell.*level > 0 ? row.bottom() : row.top() - 1};
                 });
  };
  fill(0.55, &harness::Cell::high);
  fill(0.85, &harness::Cell::low);
}

std::optional<QRect> row_of(const PlacedLane& placed, harness::SeriesId id) {
  const std::vector<Curve>& curves = placed.lane.curves;
  const auto curve = std::ranges::find(curves, id, &Curve::id);
  if (curve == curves.end()) return std::nullopt;
  return placed.row(curve - curves.begin());
}

void paint_action_summary(QPainter& painter, const PlacedLane& placed, const Frame& frame) {
  namespace series = harness::series;
  for (std::size_t group = 0; group < harness::owner_group_count; ++group) {
    const QColor colour = theme().of(static_cast<harness::OwnerGroup>(group));
    paint_busy(painter, placed.row(0), frame.plot[series::leading + group], colour);
    const std::optional<QRect> row = row_of(placed, series::following + group);
    if (!row) continue;
    paint_busy(painter, *row, frame.plot[series::following + group], colour);
    const std::vector<harness::Cell>& fired = frame.plot[series::fired + group];
    for (int column = 0; column < std::ssize(fired); ++column) {
      if (!fired[column].known) continue;
      paint_diamond(painter, *row, row->left() + column, colour);
      column += 3;
    }
  }
}

}  // namespace

void paint_actions(QPainter& painter, const PlacedLane& placed, const Frame& frame) {
  using core::probe::Role;
  paint_row_names(painter, placed);
  if (!frame.actions) return paint_action_summary(painter, placed, frame);
  for (const harness::QueueRecord& record : *frame.actions) {
    const harness::OwnerGroup group = harness::group_of(record.owner);
    const std::optional<QRect> row =
        record.role == Role::lead
            ? placed.row(0)
            : row_of(placed, harness::series::of(harness::series::following, group));
    if (!row) continue;
    const int x = frame.axis.x_of(record.started);
    if (record.role == Role::point) {
      paint_diamond(painter, *row, x, theme().of(group));
    } else {
      paint_bar(painter, *row, x, frame.axis.x_of(record.ended), theme().of(group),
                [&] { return record_text(record); });
    }
  }
}

void paint_pins(QPainter& painter, const PlacedLane& placed, const Frame& frame) {
  paint_row_names(painter, placed);
  for (std::size_t index = 0; index < placed.lane.curves.size(); ++index) {
    const Curve& curve = placed.lane.curves[index];
    const QRect row = placed.row(index);
    const double full = curve.style == Curve::Style::area ? harness::series::full_level : 1;
    const auto y_of = [&](std::int32_t level) {
      return row.bottom() -
             static_cast<int>(std::clamp(level / full, 0.0, 1.0) * (row.height() - 1));
    };
    const std::vector<harness::Cell>& cells = frame.plot[curve.id];
    fill_columns(painter, cells, row.left(), theme().tint(curve.colour, 0.2),
                 [&](const harness::Cell& cell) {
                   return std::pair{y_of(cell.low), row.bottom()};
                 });
    fill_columns(painter, cells, row.left(), theme().tint(curve.colour, 0.9),
                 [&](const harness::Cell& cell) {
                   return std::pair{y_of(cell.high), y_of(cell.low)};
                 });
  }
}

void paint_interrupts(QPainter& painter, const PlacedLane& placed, const Frame& frame) {
  const std::vector<Curve>& curves = placed.lane.curves;
  if (frame.interrupts) {
    for (std::size_t depth = 0; depth < curves.size(); ++depth) {
      paint_row_name(painter, placed.row(depth), QString("depth %1").arg(depth));
    }
    for (const harness::InterruptSpan& span : *frame.interrupts) {
      const auto curve =
          std::ranges::find(curves, harness::series::interrupt + span.exception, &Curve::id);
      if (curve == curves.end() || span.depth >= curves.size()) continue;
      paint_bar(painter, placed.row(span.depth), frame.axis.x_of(span.start),
                frame.axis.x_of(span.start + span.length), curve->colour,
                [&] { return QString("%1, %2 cycles").arg(curve->name).arg(span.length); });
    }
    return;
  }
  paint_row_names(painter, placed);
  for (std::size_t index = 0; index < curves.size(); ++index) {
    const QRect row = placed.row(index);
    const std::vector<harness::Cell>& cells = frame.plot[curves[index].id];
    double longest = 1;
    for (const harness::Cell& cell : cells) longest = std::max<double>(longest, cell.high);
    fill_columns(painter, cells, row.left(), theme().tint(curves[index].colour, 0.7),
                 [&](const harness::Cell& cell) {
                   const double share = std::max(cell.high, 0) / longest;
                   return std::pair{row.bottom() - static_cast<int>(share * (row.height() - 1)),
                                    row.bottom()};
                 });
  }
}

}  // namespace stepbench::gui
