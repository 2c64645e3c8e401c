#include "gui/plots/chart_lane.hpp"

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {
namespace {

using harness::Cell;

// Two digits, away from zero. A limit keeps its exact value.
double round_outwards(double value) {
  if (value == 0) return 0;
  const double step = round_step(std::abs(value) / 20);
  return std::copysign(std::ceil(std::abs(value) / step - 1e-9) * step, value);
}

void fit_range(PlacedLane& placed, const Frame& frame) {
  double low = 0;
  double high = 0;
  double limit = 0;
  for (const Curve& curve : placed.lane.curves) {
    if (!curve.has_height()) continue;
    for (const harness::Plot* plot : {&frame.plot, &frame.overlay}) {
      std::int32_t least = 0;
      std::int32_t most = 0;
      for (const Cell& cell : (*plot)[curve.id]) {
        least = std::min(least, cell.low);
        most = std::max(most, cell.high);
      }
      low = std::min(low, least * curve.scale);
      high = std::max(high, most * curve.scale);
      if (curve.style == Curve::Style::limit) limit = std::max(limit, most * curve.scale);
    }
  }
  placed.low = round_outwards(low);
  placed.high = high == limit ? limit : round_outwards(high);
  if (placed.high == placed.low) placed.high = 1;
}

void paint_scale(QPainter& painter, const PlacedLane& placed) {
  const QRect& body = placed.body;
  const QRect labels(0, body.top(), body.left() - 5, body.height());
  const int line_px = painter.fontMetrics().height();
  const int zero = placed.y_of(0);
  painter.setPen(theme().faint_ink);
  painter.drawText(labels, Qt::AlignRight | Qt::AlignTop, number_text(placed.high));
  painter.drawText(labels, Qt::AlignRight | Qt::AlignBottom, number_text(placed.low));
  if (std::min(zero - body.top(), body.bottom() - zero) > line_px * 3 / 2) {
    painter.drawText(QRect(0, zero - line_px / 2, labels.width(), line_px), Qt::AlignRight, "0");
  }
  painter.fillRect(body.left(), zero, body.width(), 1, theme().grid);
}

// A line through the top of each column, with gaps: `on` columns of every `period` are drawn.
void paint_broken_line(QPainter& painter, const PlacedLane& placed, const Curve& curve,
                       const std::vector<Cell>& cells, const QColor& colour, int on, int period) {
  fill_columns(painter, cells, placed.body.left(), colour, [&](const Cell& cell) {
    const int y = placed.y_of(cell.high * curve.scale);
    return std::pair{y, (&cell - cells.data()) % period < on ? y : y - 1};
  });
}

void paint_overlay(QPainter& painter, const PlacedLane& placed, const Curve& curve,
                   const std::vector<Cell>& cells) {
  const QColor colour = curve.style == Curve::Style::area ? theme().ink : curve.colour;
  for (std::size_t column = 0; column < cells.size(); column += 3) {
    const Cell& cell = cells[column];
    if (!cell.known) continue;
    for (const std::int32_t value : {cell.low, cell.high}) {
      painter.fillRect(placed.body.left() + static_cast<int>(column),
                       placed.y_of(value * curve.scale) - 1, 2, 2, colour);
    }
  }
}

void paint_curve(QPainter& painter, const PlacedLane& placed, const Curve& curve,
                 const std::vector<Cell>& cells) {
  const QRect& body = placed.body;
  const auto y_of = [&](std::int32_t value) { return placed.y_of(value * curve.scale); };
  const auto fill = [&](const QColor& colour, const auto& rows_of) {
    fill_columns(painter, cells, body.left(), colour, rows_of);
  };
  QColor see_through = curve.colour;
  switch (curve.style) {
    case Curve::Style::area:
      // Solid up to the least in the column, so that a queue which ran dry shows at any zoom.
      fill(theme().tint(curve.colour, 0.4), [&](const Cell& cell) {
        return std::pair{y_of(cell.high), y_of(cell.low) - 1};
      });
      fill(theme().tint(curve.colour, 0.85), [&](const Cell& cell) {
        return std::pair{y_of(cell.low), y_of(0) - 1};
      });
      break;
    case Curve::Style::line:
      see_through.setAlpha(90);
      fill(see_through, [&](const Cell& cell) {
        return std::pair{y_of(cell.high), y_of(cell.low)};
      });
      fill(curve.colour, [&](const Cell& cell) {
        return std::pair{y_of(cell.high), y_of(cell.high)};
      });
      fill(curve.colour, [&](const Cell& cell) {
        return std::pair{y_of(cell.low), y_of(cell.low)};
      });
      break;
    case Curve::Style::limit:
      paint_broken_line(painter, placed, curve, cells, curve.colour, 5, 9);
      break;
    case Curve::Style::shade:
      see_through.setAlpha(70);
      fill(see_through, [&](const Cell& cell) {
        return std::pair{body.top(), cell.high > 0 ? body.bottom() : body.top() - 1};
      });
      break;
    case Curve::Style::dot:
      for (const int shift : {-1, 0, 1}) {
        fill_columns(painter, cells, body.left() + shift, curve.colour, [&](const Cell& cell) {
          return std::pair{y_of(cell.high) - 1, y_of(cell.low) + 1};
        });
      }
      break;
    case Curve::Style::flag:
      for (std::size_t column = 0; column < cells.size(); ++column) {
        if (!cells[column].known) continue;
        paint_flag(painter, body.left() + static_cast<int>(column), body.top() + 3, curve.colour);
        column += 2;
      }
  }
}

}  // namespace

void paint_chart(QPainter& painter, PlacedLane& placed, const Frame& frame) {
  fit_range(placed, frame);
  paint_scale(painter, placed);
  for (const Curve& curve : placed.lane.curves) {
    paint_curve(painter, placed, curve, frame.plot[curve.id]);
  }
  for (const Curve& curve : placed.lane.curves) {
    if (!is_overlaid(placed.lane, curve)) continue;
    paint_overlay(painter, placed, curve, frame.overlay[curve.id]);
  }
}

void paint_flag(QPainter& painter, int x, int top, const QColor& colour) {
  for (int half = 3; half >= 0; --half) {
    painter.fillRect(x - half, top + 2 * (3 - half), 2 * half + 1, 2, colour);
  }
}

bool is_overlaid(const Lane& lane, const Curve& curve) {
  const bool lower_layer =
      curve.id >= harness::series::queue_stack && curve.id < harness::series::queue_bytes;
  return lane.kind == Lane::Kind::chart && curve.has_height() && !lower_layer &&
         curve.style != Curve::Style::limit;
}

}  // namespace stepbench::gui
