#include "gui/plots/toolpath.hpp"

#include <QElapsedTimer>
#include <QMouseEvent>
#include <QPainter>

#include "gui/model/text.hpp"
#include "gui/plots/lanes.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {
namespace {

using harness::PathPoint;

constexpr int legend_px = 30;
constexpr int slice_ms = 8;
constexpr std::size_t batch_points = 500;

std::array<double, 3> millimetres(const PathPoint& point) {
  return {point.tool_um[0] / 1e3, point.tool_um[1] / 1e3, point.tool_um[2] / 1e3};
}

double speed_mm_s(const PathPoint& from, const PathPoint& to) {
  const auto start = millimetres(from);
  const auto end = millimetres(to);
  return std::hypot(end[0] - start[0], end[1] - start[1], end[2] - start[2]) /
         harness::to_seconds(std::max<harness::Cycles>(to.time - from.time, 1));
}

bool extrudes(const PathPoint& from, const PathPoint& to) {
  return to.extruder_steps > from.extruder_steps && to.tool_um != from.tool_um;
}

double share_of_segment(const PathPoint& from, const PathPoint& to, harness::Cycles time) {
  if (time >= to.time) return 1;
  if (time <= from.time) return 0;
  return static_cast<double>(time - from.time) / static_cast<double>(to.time - from.time);
}

void draw_segment(QPainter& painter, QPointF from, QPointF to, const QColor& colour) {
  painter.setPen(QPen(colour, 0));
  painter.drawLine(from, to);
}

// Moves that do no work go beneath those that do.
void draw_travel(QPainter& painter, QPointF from, QPointF to) {
  painter.setCompositionMode(QPainter::CompositionMode_DestinationOver);
  draw_segment(painter, from, to, theme().grid);
  painter.setCompositionMode(QPainter::CompositionMode_SourceOver);
}

}  // namespace

std::optional<std::array<double, 3>> tool_at(const harness::Trace& trace, harness::Cycles time) {
  const std::vector<PathPoint>& path = trace.path();
  if (path.size() < 2) return std::nullopt;
  const auto next =
      std::ranges::upper_bound(path.begin() + 1, path.end(), time, {}, &PathPoint::time);
  std::array<double, 3> place = millimetres(next[-1]);
  if (next == path.end() || next->jump) return place;
  const double share = share_of_segment(next[-1], *next, time);
  for (std::size_t axis = 0; axis < place.size(); ++axis) {
    place[axis] += share * (millimetres(*next)[axis] - place[axis]);
  }
  return place;
}

void Toolpath::Box::cover(const PathPoint& point) {
  for (std::size_t axis = 0; axis < low.size(); ++axis) {
    low[axis] = std::min(low[axis], point.tool_um[axis] / 1e3);
    high[axis] = std::max(high[axis], point.tool_um[axis] / 1e3);
  }
}

Toolpath::Toolpath() {
  setObjectName("toolpath");
  setMinimumSize(160, 110);
  setToolTip("Wheel: zoom. Drag: pan. Double click: fit.");
  connect(&timer_, &QTimer::timeout, this, &Toolpath::draw_some);
}

void Toolpath::show_run(RunPointer run) {
  run_ = std::move(run);
  surveyed_ = 0;
  travelled_ = extruded_ = {};
  top_speed_mm_s_ = 0;
  fitted_ = true;
  survey();
  fit();
}

void Toolpath::compare_with(RunPointer run) {
  compared_ = std::move(run);
  restart();
}

void Toolpath::refresh() {
  const QTransform before = to_screen_;
  const double top_before = top_speed_mm_s_;
  const std::size_t drawn = drawn_;
  const QImage picture = picture_;
  survey();
  if (fitted_) fit();
  if (top_speed_mm_s_ != top_before) return restart();
  if (to_screen_ == before) {
    drawn_ = drawn;
    picture_ = picture;
  }
  timer_.start();
}

void Toolpath::set_view(View view) {
  if (std::exchange(view_, view) != view) fit();
}

void Toolpath::set_colouring(Colouring colouring) {
  if (std::exchange(colouring_, colouring) != colouring) restart();
}

void Toolpath::set_cursor(harness::Cycles time) {
  cursor_ = time;
  update();
}

std::optional<std::size_t> Toolpath::laser() const {
  const harness::Trace* trace = run_->trace.get();
  for (std::size_t output = 0; trace != nullptr && output < trace->info().outputs.size();
       ++output) {
    const bool fired = trace->range(harness::series::output + output).high > 0;
    if (fired && trace->info().outputs[output].laser) return output;
  }
  return std::nullopt;
}

bool Toolpath::is_tall() const {
  return extruded_.high[2] - extruded_.low[2] >
         std::max(extruded_.high[0] - extruded_.low[0], 0.0) / 20;
}

QPointF Toolpath::flatten(const std::array<double, 3>& mm) const {
  if (view_ == View::top) return {mm[0], -mm[1]};
  if (view_ == View::front) return {mm[0], -mm[2]};
  return {0.866 * mm[0] + 0.5 * mm[1], 0.25 * mm[0] - 0.433 * mm[1] - 0.866 * mm[2]};
}

QPointF Toolpath::on_screen(const PathPoint& point) const {
  return to_screen_.map(flatten(millimetres(point)));
}

QRect Toolpath::picture_area() const { return rect().adjusted(0, 0, 0, -legend_px); }

void Toolpath::survey() {
  if (!run_->trace) return;
  const std::vector<PathPoint>& path = run_->trace->path();
  for (; surveyed_ < path.size(); ++surveyed_) {
    const PathPoint& point = path[surveyed_];
    travelled_.cover(point);
    if (surveyed_ == 0 || point.jump) continue;
    const PathPoint& before = path[surveyed_ - 1];
    if (extrudes(before, point)) {
      // A printer's travel is faster and goes further than what it lays down.
      if (extruded_.empty()) top_speed_mm_s_ = 0;
      extruded_.cover(point);
    } else if (!extruded_.empty()) {
      continue;
    }
    // A shorter segment is a few steps long, and its speed mostly rounding.
    if (point.time - before.time < 4 * harness::cycles_per_ms) continue;
    const double speed = speed_mm_s(before, point);
    const double step = round_step(speed / 20);
    top_speed_mm_s_ = std::max(top_speed_mm_s_, std::round(speed / step) * step);
  }
}

void Toolpath::fit() {
  fitted_ = true;
  const Box& box = extruded_.empty() ? travelled_ : extruded_;
  QPolygonF corners;
  for (int corner = 0; corner < 8 && !box.empty(); ++corner) {
    const auto side = [&](int axis) {
      return ((corner >> axis & 1) != 0 ? box.high : box.low)[axis];
    };
    corners << flatten({side(0), side(1), side(2)});
  }
  const QRectF bounds = corners.boundingRect();
  const QRectF area = picture_area().adjusted(8, 8, -8, -8);
  const double scale = std::max(std::min(area.width() / std::max(bounds.width(), 0.1),
                                         area.height() / std::max(bounds.height(), 0.1)),
                                1e-9);
  const QPointF shift = area.center() - bounds.center() * scale;
  to_screen_ = QTransform(scale, 0, 0, scale, shift.x(), shift.y());
  restart();
}

void Toolpath::restart() {
  picture_ = QImage(picture_area().size().expandedTo({1, 1}) * devicePixelRatio(),
                    QImage::Format_ARGB32_Premultiplied);
  picture_.setDevicePixelRatio(devicePixelRatio());
  picture_.fill(Qt::transparent);
  drawn_ = compared_drawn_ = 1;
  timer_.start();
}

void Toolpath::draw_some() {
  const auto points_of = [](const RunPointer& run) {
    return run && run->trace ? run->trace->path().size() : 0;
  };
  const std::optional<std::size_t> output = colouring_ == Colouring::laser ? laser() : std::nullopt;
  QPainter painter(&picture_);
  QElapsedTimer clock;
  for (clock.start(); timer_.isActive() && clock.elapsed() < slice_ms;) {
    if (drawn_ < points_of(run_)) {
      output ? draw_by_power(painter, *output) : draw_by_speed(painter);
    } else if (compared_drawn_ < points_of(compared_)) {
      draw_compared(painter);
    } else {
      timer_.stop();
    }
  }
  update();
}

void Toolpath::draw_by_speed(QPainter& painter) {
  const std::vector<PathPoint>& path = run_->trace->path();
  for (const std::size_t end = std::min(drawn_ + batch_points, path.size()); drawn_ < end;
       ++drawn_) {
    const PathPoint& from = path[drawn_ - 1];
    const PathPoint& to = path[drawn_];
    if (to.jump) continue;
    if (!extruded_.empty() && !extrudes(from, to)) {
      draw_travel(painter, on_screen(from), on_screen(to));
    } else {
      draw_segment(painter, on_screen(from), on_screen(to),
                   theme().scale(speed_mm_s(from, to) / top_speed_mm_s_));
    }
  }
}

// A raster line is one segment of the path, with many powers along it.
void Toolpath::draw_by_power(QPainter& painter, std::size_t output) {
  const std::vector<PathPoint>& path = run_->trace->path();
  const harness::Cycles start = path[drawn_ - 1].time;
  std::size_t end = drawn_ + 1;
  while (end < path.size() && path[end].time - start < 5 * harness::cycles_per_second) ++end;
  const harness::SeriesId id = harness::series::output + output;
  const std::vector<harness::Sample> powers = run_->trace->samples(id, start, path[end - 1].time);
  const double top = run_->trace->range(id).high;
  // A raster has several dots to a pixel, which then takes their mean.
  painter.setRenderHint(QPainter::Antialiasing);
  auto next = powers.begin();
  for (std::int32_t power = 0; drawn_ < end; ++drawn_) {
    const PathPoint& from = path[drawn_ - 1];
    const PathPoint& to = path[drawn_];
    const QLineF line(on_screen(from), on_screen(to));
    QPointF pen = line.p1();
    const auto draw_to = [&](harness::Cycles time) {
      const QPointF before = std::exchange(pen, line.pointAt(share_of_segment(from, to, time)));
      if (to.jump || before == pen) return;
      power > 0 ? draw_segment(painter, before, pen, theme().scale(power / top))
                : draw_travel(painter, before, pen);
    };
    for (; next != powers.end() && next->time < to.time; power = next++->value) draw_to(next->time);
    draw_to(to.time);
  }
}

void Toolpath::draw_compared(QPainter& painter) {
  const std::vector<PathPoint>& path = compared_->trace->path();
  const std::size_t end = std::min(compared_drawn_ + batch_points, path.size());
  // Beneath this run's path, so it shows only where the two differ.
  painter.setCompositionMode(QPainter::CompositionMode_DestinationOver);
  for (std::size_t& point = compared_drawn_; point < end; ++point) {
    if (path[point].jump) continue;
    draw_segment(painter, on_screen(path[point - 1]), on_screen(path[point]), theme().bad);
  }
  painter.setCompositionMode(QPainter::CompositionMode_SourceOver);
}

void Toolpath::paint_legend(QPainter& painter) const {
  const std::optional<std::size_t> output = colouring_ == Colouring::laser ? laser() : std::nullopt;
  const QRect colours(8, height() - legend_px + 4, width() / 2 - 8, 7);
  const QRect words(8, colours.bottom() + 2, colours.width(), 14);
  for (int x = 0; x < colours.width(); ++x) {
    painter.fillRect(colours.left() + x, colours.top(), 1, colours.height(),
                     theme().scale(static_cast<double>(x) / colours.width()));
  }
  const bool in_steps = run_->trace->info().motors[harness::motor_x].steps_per_mm == 0;
  const QString unit = in_steps ? " steps" : " mm";
  QString top = number_text(top_speed_mm_s_) + unit + "/s";
  if (output) {
    const double level = run_->trace->range(harness::series::output + *output).high;
    top = number_text(std::round(level * 100 / harness::series::full_level)) + "% power";
  }
  painter.setFont(plot_font());
  painter.setPen(theme().faint_ink);
  painter.drawText(words, Qt::AlignLeft, "0");
  painter.drawText(words, Qt::AlignRight, top);

  const double length = round_step(width() / 8.0 / to_screen_.m11());
  const int length_px = qRound(length * to_screen_.m11());
  painter.fillRect(width() - 8 - length_px, colours.top() + 3, length_px, 2, theme().faint_ink);
  painter.drawText(words.adjusted(0, 0, width() / 2 - 8, 0), Qt::AlignRight,
                   number_text(length) + unit);
}

void Toolpath::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().paper);
  if (!run_->trace) return paint_notice(painter, rect(), "A run's toolpath is drawn here.");
  if (travelled_.low == travelled_.high || travelled_.empty()) {
    return paint_notice(painter, rect(),
                        run_->trace->has(harness::series::step)
                            ? "No toolpath: the tool has not moved."
                            : "No toolpath: " + why_no_pins(*run_->trace) + '.');
  }
  painter.drawImage(0, 0, picture_);
  paint_legend(painter);
  if (const auto tool = tool_at(*run_->trace, cursor_)) {
    painter.setClipRect(picture_area());
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(theme().paper, 1.5));
    painter.setBrush(theme().bad);
    painter.drawEllipse(to_screen_.map(flatten(*tool)), 4.5, 4.5);
  }
}

void Toolpath::resizeEvent(QResizeEvent* /*event*/) { fitted_ ? fit() : restart(); }

void Toolpath::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) restart();
}

void Toolpath::wheelEvent(QWheelEvent* event) {
  const double scale = to_screen_.m11();
  const double factor =
      std::clamp(scale * std::pow(1.3, event->angleDelta().y() / 120.0), 1e-4, 1e4) / scale;
  const QPointF shift = event->position() * (1 - factor);
  to_screen_ *= QTransform(factor, 0, 0, factor, shift.x(), shift.y());
  fitted_ = false;
  restart();
}

void Toolpath::mousePressEvent(QMouseEvent* event) { grip_ = event->pos(); }

void Toolpath::mouseMoveEvent(QMouseEvent* event) {
  const QPoint shift = event->pos() - std::exchange(grip_, event->pos());
  to_screen_ *= QTransform::fromTranslate(shift.x(), shift.y());
  fitted_ = false;
  restart();
}

void Toolpath::mouseDoubleClickEvent(QMouseEvent* /*event*/) { fit(); }

}  // namespace stepbench::gui
