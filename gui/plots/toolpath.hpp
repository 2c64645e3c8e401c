// Where the pins took the tool, coloured by its speed or by the laser's power.
#pragma once

#include <QImage>
#include <QTimer>
#include <QTransform>
#include <QWidget>
#include <optional>

#include "gui/model/run.hpp"

namespace stepbench::gui {

// The tool at `time`, in millimetres.
std::optional<std::array<double, 3>> tool_at(const harness::Trace& trace, harness::Cycles time);

// The path is drawn a few milliseconds' worth at a time, so a long one never holds up the window.
class Toolpath : public QWidget {
 public:
  enum class View { top, front, oblique };
  enum class Colouring { speed, laser };

  Toolpath();

  void show_run(RunPointer run);
  void compare_with(RunPointer run);
  void refresh();
  void set_view(View view);
  void set_colouring(Colouring colouring);
  void set_cursor(harness::Cycles time);

  bool drawing() const { return timer_.isActive(); }
  // The output that is a laser, if the run has fired one.
  std::optional<std::size_t> laser() const;
  // Whether much of the work is above its first layer.
  bool is_tall() const;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  struct Box {
    std::array<double, 3> low{1e9, 1e9, 1e9};
    std::array<double, 3> high{-1e9, -1e9, -1e9};

    void cover(const harness::PathPoint& point);
    bool empty() const { return low[0] > high[0]; }
  };

  QPointF flatten(const std::array<double, 3>& mm) const;
  QPointF on_screen(const harness::PathPoint& point) const;
  QRect picture_area() const;
  void survey();
  void fit();
  void restart();
  void draw_some();
  void draw_by_speed(QPainter& painter);
  void draw_by_power(QPainter& painter, std::size_t output);
  void draw_compared(QPainter& painter);
  void paint_legend(QPainter& painter) const;

  RunPointer run_ = std::make_shared<Run>();
  RunPointer compared_;
  View view_ = View::top;
  Colouring colouring_ = Colouring::speed;
  harness::Cycles cursor_ = 0;

  std::size_t surveyed_ = 0;
  Box travelled_;
  Box extruded_;
  double top_speed_mm_s_ = 0;

  QTransform to_screen_;
  bool fitted_ = true;
  QPoint grip_;
  QImage picture_;
  std::size_t drawn_ = 0;  // points
  std::size_t compared_drawn_ = 0;
  QTimer timer_;
};

}  // namespace stepbench::gui
