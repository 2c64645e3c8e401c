// The stretch of time that all lanes share, and where it lies on the screen.
#pragma once

#include <algorithm>

#include "harness/base/time.hpp"

class QPainter;
class QRect;

namespace stepbench::gui {

// Times are in cycles, as doubles since a pixel can be a fraction of one.
struct TimeAxis {
  double from = 0;
  double span = harness::cycles_per_second;
  int left = 0;  // in pixels
  int columns = 1;

  double to() const { return from + span; }
  double per_column() const { return span / columns; }
  double time_at(double x) const { return from + (x - left) * per_column(); }
  // What is out of view comes out just beyond the edge.
  int x_of(double time) const {
    return left +
           static_cast<int>(std::clamp((time - from) / per_column() + 9, 0.0, columns + 18.0)) - 9;
  }
  bool shows(double time) const { return time >= from && time <= to(); }
  harness::Cycles first_cycle() const { return static_cast<harness::Cycles>(std::max(from, 0.0)); }
  harness::Cycles last_cycle() const { return static_cast<harness::Cycles>(std::max(to(), 0.0)); }
};

// Labels in `ruler`, and grid lines down through `lanes`.
void paint_ruler(QPainter& painter, const TimeAxis& axis, const QRect& ruler, const QRect& lanes);

}  // namespace stepbench::gui
