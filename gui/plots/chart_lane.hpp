// Lanes whose curves share a vertical axis.
#pragma once

#include <QPainter>
#include <utility>

#include "gui/plots/lane_painter.hpp"

namespace stepbench::gui {

// Fits the vertical range to what is in view.
void paint_chart(QPainter& painter, PlacedLane& placed, const Frame& frame);

// A triangle that hangs from `top`.
void paint_flag(QPainter& painter, int x, int top, const QColor& colour);

// Whether the compared run's curve is drawn too.
bool is_overlaid(const Lane& lane, const Curve& curve);

// Fills, in each column that has a value, the rows from first to second of `rows_of(cell)`.
// Equal neighbours become one rectangle, which is what keeps a redraw short.
template <class RowsOf>
void fill_columns(QPainter& painter, const std::vector<harness::Cell>& cells, int left,
                  const QColor& colour, const RowsOf& rows_of) {
  constexpr std::pair<int, int> none{1, 0};
  std::pair<int, int> open = none;
  int start = 0;
  for (int column = 0; column <= std::ssize(cells); ++column) {
    const bool known = column < std::ssize(cells) && cells[column].known;
    const std::pair<int, int> rows = known ? std::pair<int, int>(rows_of(cells[column])) : none;
    if (rows == open) continue;
    if (open.first <= open.second) {
      painter.fillRect(left + start, open.first, column - start, open.second - open.first + 1,
                       colour);
    }
    open = rows;
    start = column;
  }
}

}  // namespace stepbench::gui
