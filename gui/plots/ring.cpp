#include "gui/plots/ring.hpp"

#include <QPainter>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {

Ring::Ring() {
  setFixedSize(124, 124);
  setToolTip("The ring runs clockwise from byte 0 at the top. The dot is by the oldest record.");
}

void Ring::show_queue(harness::QueueReplay queue) {
  queue_ = std::move(queue);
  select(-1);
}

void Ring::select(int record) {
  selected_ = record;
  update();
}

void Ring::paintEvent(QPaintEvent* /*event*/) {
  constexpr int turn = 360 * 16;  // as QPainter counts angles
  const double per_byte = turn / std::max<double>(queue_.capacity_bytes(), 1);
  const QRectF circle = rect().adjusted(16, 16, -16, -16);
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(theme().tint(theme().ink, 0.18), 16));
  painter.drawEllipse(circle);

  std::uint32_t bytes = 0;
  int index = 0;
  for (const harness::QueueRecord& record : queue_.records()) {
    const bool selected = index == selected_;
    // Neighbours of one owner differ in shade, so that each record can be told.
    const QColor colour = theme().tint(theme().of(harness::group_of(record.owner)),
                                       record.offset / record.bytes() % 2 == 0 ? 1 : 0.7);
    painter.setPen(
        QPen(selected ? theme().ink : colour, selected ? 22 : 16, Qt::SolidLine, Qt::FlatCap));
    painter.drawArc(circle, turn / 4 - qRound(std::fmod(record.offset * per_byte, turn)),
                    -qRound(record.bytes() * per_byte));
    bytes += record.bytes();
    ++index;
  }
  if (!queue_.records().empty()) {
    const double degrees = 90 - queue_.records().front().offset * per_byte / 16;
    painter.setPen(QPen(theme().ink, 5, Qt::SolidLine, Qt::RoundCap));
    painter.drawPoint(circle.center() + QLineF::fromPolar(circle.width() / 2 + 12, degrees).p2());
  }
  painter.setFont(plot_font());
  painter.setPen(theme().ink);
  painter.drawText(circle, Qt::AlignCenter,
                   number_text(bytes) + " of\n" + number_text(queue_.capacity_bytes()) + "\nbytes");
}

}  // namespace stepbench::gui
