// What the mouse and the keys do on the timeline.
#include <QMouseEvent>
#include <QScrollBar>

#include "gui/plots/timeline.hpp"

namespace stepbench::gui {
namespace {

constexpr int grab_px = 4;

}  // namespace

void Timeline::wheelEvent(QWheelEvent* event) {
  const QPointF notches = QPointF(event->angleDelta()) / 120;
  if (event->position().x() < axis_.left) return QAbstractScrollArea::wheelEvent(event);
  if (event->modifiers().testFlag(Qt::ShiftModifier) ||
      std::abs(notches.x()) > std::abs(notches.y())) {
    return pan(-(notches.x() + notches.y()) / 10);
  }
  zoom(std::pow(1.5, notches.y()), qRound(event->position().x()));
}

void Timeline::mousePressEvent(QMouseEvent* event) {
  if (trace() == nullptr) return;
  const QPoint place = event->pos();
  drag_ = Drag{place, axis_.from};
  if (event->button() == Qt::RightButton || event->modifiers().testFlag(Qt::ShiftModifier)) {
    drag_->cursor = b;
    return put_cursor(b, place);
  }
  for (const Cursor which : {b, a}) {
    const std::optional<double> time = cursors_[which];
    if (time && std::abs(axis_.x_of(*time) - place.x()) <= grab_px) drag_->cursor = which;
  }
}

void Timeline::mouseMoveEvent(QMouseEvent* event) {
  const QPoint place = event->pos();
  pointer_ = place;
  viewport()->update();
  if (!drag_) return;
  Drag& drag = *drag_;
  drag.moved |= (place - drag.start).manhattanLength() > grab_px;
  if (drag.cursor) return put_cursor(*drag.cursor, place);
  if (!drag.moved) return;
  const double from = drag.from - (place.x() - drag.start.x()) * axis_.per_column();
  show_window(from, from + axis_.span);
}

void Timeline::mouseReleaseEvent(QMouseEvent* event) {
  const std::optional<Drag> drag = std::exchange(drag_, std::nullopt);
  if (!drag || drag->moved || drag->cursor == b) return;
  const PlacedLane* placed = lane_at(event->pos().y());
  if (placed == nullptr || !placed->heading.contains(event->pos())) {
    return put_cursor(a, event->pos());
  }
  if (!folded_.remove(placed->lane.title)) folded_.insert(placed->lane.title);
  refresh();
}

void Timeline::mouseDoubleClickEvent(QMouseEvent* event) { zoom(4, event->pos().x()); }

// W, A, S and D are Perfetto's.
void Timeline::keyPressEvent(QKeyEvent* event) {
  switch (event->key()) {
    case Qt::Key_W:
    case Qt::Key_Equal:
    case Qt::Key_Plus: return zoom(1.5);
    case Qt::Key_S:
    case Qt::Key_Minus: return zoom(1 / 1.5);
    case Qt::Key_A:
    case Qt::Key_Left: return pan(-0.1);
    case Qt::Key_D:
    case Qt::Key_Right: return pan(0.1);
    case Qt::Key_F: return fit();
    case Qt::Key_Z: return zoom_to_cursors();
    case Qt::Key_Escape: violation_.reset(); return set_cursor(b, std::nullopt);
    default: QAbstractScrollArea::keyPressEvent(event);
  }
}

bool Timeline::viewportEvent(QEvent* event) {
  if (event->type() == QEvent::Leave) {
    pointer_.reset();
    viewport()->update();
  }
  return QAbstractScrollArea::viewportEvent(event);
}

void Timeline::put_cursor(Cursor which, QPoint place) {
  if (trace() == nullptr) return;
  const double pointed = std::clamp(axis_.time_at(place.x()), axis_.from, axis_.to());
  double time = std::round(pointed);
  const PlacedLane* placed = lane_at(place.y());
  if (placed != nullptr && placed->lane.kind == Lane::Kind::pins &&
      axis_.per_column() < harness::cycles_per_ms) {
    double reach = grab_px * axis_.per_column();
    trace()->for_each_pins(std::max(pointed - reach, 0.0), pointed + reach + 1,
                           [&](const harness::MotorPins& pins) {
                             const auto edge = static_cast<double>(pins.time);
                             if (std::abs(edge - pointed) > reach) return;
                             reach = std::abs(edge - pointed);
                             time = edge;
                           });
  }
  set_cursor(which, time);
  if (which == a && on_cursor) on_cursor(static_cast<harness::Cycles>(time));
}

}  // namespace stepbench::gui
