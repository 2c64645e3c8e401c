// The timeline's view and its drawing. What the mouse and the keys do is in timeline_input.cpp.
#include "gui/plots/timeline.hpp"

#include <QPainter>
#include <QScrollBar>

#include "gui/model/text.hpp"
#include "gui/plots/markers.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {
namespace {

constexpr int label_px = 66;
constexpr int right_margin_px = 8;
constexpr int ruler_px = 18;
constexpr int footer_px = 26;
constexpr double least_span = 30;  // cycles

}  // namespace

Timeline::Timeline() {
  setObjectName("timeline");
  setAccessibleName("Timeline");
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setMinimumSize(320, 160);
  viewport()->setMouseTracking(true);
  viewport()->setAttribute(Qt::WA_OpaquePaintEvent);
  verticalScrollBar()->setSingleStep(20);
}

void Timeline::show_run(RunPointer run) {
  run_ = std::move(run);
  cursors_ = {};
  violation_.reset();
  fitted_ = true;
  refresh();
}

void Timeline::compare_with(RunPointer run) {
  compared_ = std::move(run);
  refresh();
}

void Timeline::refresh() {
  place_lanes();
  if (fitted_) fit();
  redraw();
}

void Timeline::fit() {
  show_window(0, end());
  fitted_ = true;
}

void Timeline::show_window(double from, double to) {
  axis_.span = std::clamp(to - from, least_span, end());
  axis_.from = std::clamp(from, 0.0, end() - axis_.span);
  fitted_ = axis_.span == end();
  redraw();
}

void Timeline::zoom(double factor, std::optional<int> x) {
  const std::optional<double> cursor = cursors_[a];
  double pivot = cursor && axis_.shows(*cursor) ? *cursor : axis_.from + axis_.span / 2;
  if (x) pivot = std::clamp(axis_.time_at(*x), axis_.from, axis_.to());
  const double span = std::max(axis_.span / factor, least_span);
  const double from = pivot - (pivot - axis_.from) * span / axis_.span;
  show_window(from, from + span);
}

void Timeline::pan(double share_of_view) {
  const double shift = share_of_view * axis_.span;
  show_window(axis_.from + shift, axis_.to() + shift);
}

void Timeline::zoom_to_cursors() {
  const auto [first, second] = cursors_;
  if (!first || !second) return;
  const double margin = std::abs(*second - *first) / 10;
  show_window(std::min(*first, *second) - margin, std::max(*first, *second) + margin);
}

void Timeline::show_violation(const harness::Violation& violation) {
  violation_ = violation;
  double time = violation.time_s * harness::cycles_per_second;
  double span = 100 * harness::cycles_per_ms;
  cursors_ = {time, std::nullopt};
  if (const std::optional<TimedLimit> limit = timed_limit_of(violation)) {
    span =
        6 * std::max({std::abs(limit->edge - limit->start), limit->allowed - limit->start, 10.0});
    cursors_ = {limit->start, limit->edge};
    time = limit->start;
  }
  show_window(time - span / 4, time + span * 3 / 4);
  for (const PlacedLane& placed : lanes_) {
    const int hidden = placed.body.bottom() - lane_area().bottom();
    if (placed.lane.kind != Lane::Kind::pins || hidden <= 0) continue;
    verticalScrollBar()->setValue(verticalScrollBar()->value() + hidden);
    break;
  }
}

void Timeline::set_cursor(Cursor which, std::optional<double> time, bool reveal) {
  cursors_[which] = time;
  if (time && reveal && !axis_.shows(*time)) {
    show_window(*time - axis_.span / 2, *time + axis_.span / 2);
  }
  viewport()->update();
}

QString Timeline::measurement() const {
  const auto [first, second] = cursors_;
  QStringList parts;
  if (first) parts << "A " + time_text(*first, axis_.per_column());
  if (second) parts << "B " + time_text(*second, axis_.per_column());
  if (first && second && *first != *second) {
    const double hertz = harness::cycles_per_second / std::abs(*second - *first);
    parts << QString("B − A = %1 (%2)")
                 .arg(duration_text(*second - *first), hertz >= 1e3
                                                           ? number_text(hertz / 1e3) + " kHz"
                                                           : number_text(hertz) + " Hz");
  }
  return parts.join("    ");
}

QString Timeline::hover_text() const {
  if (!pointer_ || !lane_area().contains(*pointer_)) return {};
  QStringList lines{time_text(axis_.time_at(pointer_->x()), axis_.per_column())};
  if (const PlacedLane* placed = lane_at(pointer_->y())) {
    lines += values_at(*placed, frame_, pointer_->x());
  }
  return lines.join('\n');
}

// A little beyond the last moment, so that it has a column.
double Timeline::end() const {
  harness::Cycles last = harness::cycles_per_ms;
  for (const RunPointer& run : {run_, compared_}) {
    if (run && run->trace) last = std::max(last, run->trace->end());
  }
  return static_cast<double>(last) * 1.002;
}

QRect Timeline::lane_area() const {
  return viewport()->rect().adjusted(label_px, ruler_px, -right_margin_px, -footer_px);
}

const PlacedLane* Timeline::lane_at(int y) const {
  for (const PlacedLane& placed : lanes_) {
    if (y >= placed.heading.top() && y <= placed.body.bottom()) return &placed;
  }
  return nullptr;
}

void Timeline::place_lanes() {
  const QRect area = lane_area();
  axis_.left = area.left();
  axis_.columns = std::max(area.width(), 1);
  lanes_.clear();
  int spare = area.height();
  int weights = 0;
  for (Lane& lane : trace() != nullptr ? lanes_of(*trace()) : std::vector<Lane>{}) {
    const int least = folded_.contains(lane.title) ? 0 : least_body_height(lane);
    spare -= lane_heading_px + least;
    weights += least > 0 ? lane.weight : 0;
    lanes_.push_back({std::move(lane), {}, QRect(area.left(), 0, area.width(), least)});
  }
  {
    const QSignalBlocker no_second_layout(verticalScrollBar());
    verticalScrollBar()->setPageStep(area.height());
    verticalScrollBar()->setRange(0, std::max(-spare, 0));
  }
  setVerticalScrollBarPolicy(spare < 0 ? Qt::ScrollBarAlwaysOn : Qt::ScrollBarAlwaysOff);
  int y = area.top() - verticalScrollBar()->value();
  for (PlacedLane& placed : lanes_) {
    int height = placed.body.height();
    if (height > 0 && spare > 0) {
      int more = spare * placed.lane.weight / weights;
      if (placed.lane.kind != Lane::Kind::chart) more -= more % std::ssize(placed.lane.curves);
      weights -= placed.lane.weight;
      spare -= more;
      height += more;
    }
    placed.heading = {0, y, viewport()->width(), lane_heading_px};
    placed.body = {area.left(), y + lane_heading_px, area.width(), height};
    y += lane_heading_px + height;
  }
}

void Timeline::redraw() {
  stale_ = true;
  viewport()->update();
}

void Timeline::paint_lanes() {
  const QSize pixels = viewport()->size() * devicePixelRatio();
  if (picture_.size() != pixels) picture_ = QPixmap(pixels);
  picture_.setDevicePixelRatio(devicePixelRatio());
  picture_.fill(theme().paper);
  QPainter painter(&picture_);
  if (trace() == nullptr) {
    frame_ = {};
    return paint_notice(painter, viewport()->rect(), run_->why_no_trace());
  }
  frame_ = read_frame(*trace(), compared_ ? compared_->trace.get() : nullptr, axis_);
  const QRect area = lane_area();
  painter.setFont(plot_font());
  paint_ruler(painter, axis_, {0, 0, viewport()->width(), ruler_px - 1}, area);
  painter.setClipRect(0, area.top(), viewport()->width(), area.height());
  for (PlacedLane& placed : lanes_) {
    paint_heading(painter, placed, frame_);
    paint_body(painter, placed, frame_);
  }
}

void Timeline::paint_markers(QPainter& painter) const {
  const QRect area = lane_area();
  const QRect footer(0, area.bottom() + 1, viewport()->width(), footer_px);
  painter.setFont(plot_font());
  painter.fillRect(footer, theme().band);
  const QRect words = footer.adjusted(6, 12, -6, 0);
  const QString hint = "Wheel: zoom    Drag: pan    Click: A    Right click: B";
  painter.setPen(theme().ink);
  QRect used;
  painter.drawText(words, Qt::AlignVCenter, measurement(), &used);
  if (used.right() + 20 + painter.fontMetrics().horizontalAdvance(hint) < words.right()) {
    painter.setPen(theme().faint_ink);
    painter.drawText(words, Qt::AlignVCenter | Qt::AlignRight, hint);
  }

  // The lines pass behind the headings, whose words they would cross out.
  QRegion bodies = QRegion(area) + footer;
  for (const PlacedLane& placed : lanes_) bodies -= placed.heading & area;
  painter.setClipRegion(bodies);
  for (const Cursor which : {a, b}) {
    const std::optional<double> time = cursors_[which];
    if (time) paint_cursor(painter, axis_, area, *time, which == a ? "A" : "B");
  }
  if (const std::optional<harness::Report>& report = run_->report) {
    for (const harness::Violation& violation : report->violations) {
      paint_violation_mark(painter, axis_, area.adjusted(0, lane_heading_px, 0, 0), violation);
    }
  }
  painter.setClipping(false);
  if (violation_) paint_limit(painter, axis_, area, lanes_, *violation_);
  if (const QString text = hover_text(); pointer_ && !text.isEmpty()) {
    painter.fillRect(pointer_->x(), area.top(), 1, area.height(), theme().faint_ink);
    paint_note(painter, area, *pointer_, text, theme().faint_ink);
  }
}

void Timeline::paintEvent(QPaintEvent* /*event*/) {
  if (std::exchange(stale_, false)) paint_lanes();
  QPainter painter(viewport());
  painter.drawPixmap(0, 0, picture_);
  if (trace() != nullptr) paint_markers(painter);
}

void Timeline::resizeEvent(QResizeEvent* /*event*/) { refresh(); }

void Timeline::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) refresh();
  QAbstractScrollArea::changeEvent(event);
}

void Timeline::scrollContentsBy(int /*dx*/, int /*dy*/) { refresh(); }

}  // namespace stepbench::gui
