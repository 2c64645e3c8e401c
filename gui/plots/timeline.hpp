// The lanes of a run on one time axis, with zoom, drag and two cursors.
#pragma once

#include <QAbstractScrollArea>
#include <QPixmap>
#include <QSet>
#include <array>
#include <functional>
#include <optional>

#include "gui/model/run.hpp"
#include "gui/plots/lane_painter.hpp"

namespace stepbench::gui {

class Timeline : public QAbstractScrollArea {
 public:
  enum Cursor : std::size_t { a, b };

  // The user has moved cursor A.
  std::function<void(harness::Cycles)> on_cursor;

  Timeline();

  void show_run(RunPointer run);
  // Null takes the overlay away.
  void compare_with(RunPointer run);
  // After the run has grown. A view of the whole run stays one.
  void refresh();

  void fit();
  void show_window(double from, double to);
  // Keeps the time under `x` in its place; by default cursor A's, or the middle.
  void zoom(double factor, std::optional<int> x = {});
  void pan(double share_of_view);
  void zoom_to_cursors();
  void show_violation(const harness::Violation& violation);
  // Brings it into view if `reveal`.
  void set_cursor(Cursor which, std::optional<double> time, bool reveal = false);

  const TimeAxis& axis() const { return axis_; }
  std::optional<double> cursor_time(Cursor which) const { return cursors_[which]; }
  // As last drawn.
  const Frame& frame() const { return frame_; }
  const std::vector<PlacedLane>& lanes() const { return lanes_; }
  QString measurement() const;
  QString hover_text() const;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;
  void scrollContentsBy(int dx, int dy) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  bool viewportEvent(QEvent* event) override;

 private:
  struct Drag {
    QPoint start;
    double from = 0;               // of the axis, when it began
    std::optional<Cursor> cursor;  // else it pans
    bool moved = false;
  };

  const harness::Trace* trace() const { return run_->trace.get(); }
  double end() const;
  QRect lane_area() const;
  const PlacedLane* lane_at(int y) const;
  void place_lanes();
  void redraw();
  void paint_lanes();
  void paint_markers(QPainter& painter) const;
  // On the nearest edge, if the pointer is by one among the pins.
  void put_cursor(Cursor which, QPoint place);

  RunPointer run_ = std::make_shared<Run>();
  RunPointer compared_;
  TimeAxis axis_;
  bool fitted_ = true;
  std::vector<PlacedLane> lanes_;
  QSet<QString> folded_;
  Frame frame_;
  QPixmap picture_;  // the lanes, so that the pointer and the cursors move without a redraw
  bool stale_ = true;
  std::array<std::optional<double>, 2> cursors_;
  std::optional<harness::Violation> violation_;
  std::optional<QPoint> pointer_;
  std::optional<Drag> drag_;
};

}  // namespace stepbench::gui
