#include "gui/plots/time_axis.hpp"

#include <QPainter>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {

// Zoomed in, the labels count on from a round time that stands in the corner.
void paint_ruler(QPainter& painter, const TimeAxis& axis, const QRect& ruler, const QRect& lanes) {
  constexpr double second = harness::cycles_per_second;
  constexpr int least_tick_px = 70;
  const double step = round_step(axis.per_column() * least_tick_px / second) * second;
  const bool seconds = step > second / 20;
  const bool milliseconds = step > second / 20'000;
  const double unit = seconds ? second : second / (milliseconds ? 1e3 : 1e6);
  const double base = seconds ? 0 : std::floor(std::max(axis.from, 0.0) / unit / 1e3) * unit * 1e3;
  const QString suffix = seconds ? " s" : (milliseconds ? " ms" : " µs");

  painter.fillRect(ruler, theme().band);
  painter.setPen(theme().ink);
  painter.drawText(QRect(0, ruler.top(), axis.left - 4, ruler.height()),
                   Qt::AlignRight | Qt::AlignVCenter,
                   base > 0 ? time_text(base, unit * 1e3) : "time");
  const double first = std::ceil((std::max(axis.from, 0.0) - base) / step);
  for (int tick = 0; base + (first + tick) * step <= axis.to(); ++tick) {
    const double offset = (first + tick) * step;
    const int x = axis.x_of(base + offset);
    painter.fillRect(x, ruler.top() + 4, 1, ruler.height() - 4, theme().faint_ink);
    painter.fillRect(x, lanes.top(), 1, lanes.height(), theme().grid);
    const QString label = (base > 0 ? "+" : "") + QString::number(offset / unit, 'g', 8) + suffix;
    if (x + 4 + painter.fontMetrics().horizontalAdvance(label) > ruler.right()) continue;
    painter.drawText(ruler.adjusted(x + 4, 0, 0, 0), Qt::AlignVCenter, label);
  }
}

}  // namespace stepbench::gui
