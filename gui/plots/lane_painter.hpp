// Draws one lane of the timeline.
#pragma once

#include <QRect>
#include <QStringList>
#include <optional>

#include "gui/plots/lanes.hpp"
#include "gui/plots/time_axis.hpp"

namespace stepbench::gui {

inline constexpr int lane_heading_px = 14;

// What one redraw has read from the traces.
struct Frame {
  TimeAxis axis;
  harness::Plot plot;
  harness::Plot overlay;  // of the run that is compared
  // Empty where there are too many in view to draw one by one.
  std::optional<std::vector<harness::QueueRecord>> actions;
  std::optional<std::vector<harness::InterruptSpan>> interrupts;
};

Frame read_frame(const harness::Trace& trace, const harness::Trace* overlay, const TimeAxis& axis);

struct PlacedLane {
  Lane lane;
  QRect heading;
  QRect body;      // right of the labels; of no height if the lane is folded or empty
  double low = 0;  // a chart's vertical range, as last drawn
  double high = 1;

  int y_of(double value) const;
  QRect row(std::size_t index) const;
};

int least_body_height(const Lane& lane);

void paint_heading(QPainter& painter, const PlacedLane& placed, const Frame& frame);
void paint_body(QPainter& painter, PlacedLane& placed, const Frame& frame);

// What the lane holds at this column of the screen, a line for each curve.
QStringList values_at(const PlacedLane& placed, const Frame& frame, int x);

}  // namespace stepbench::gui
