// Lanes with a row for each curve.
#pragma once

#include "gui/plots/lane_painter.hpp"

namespace stepbench::gui {

void paint_actions(QPainter& painter, const PlacedLane& placed, const Frame& frame);
void paint_pins(QPainter& painter, const PlacedLane& placed, const Frame& frame);
void paint_interrupts(QPainter& painter, const PlacedLane& placed, const Frame& frame);

}  // namespace stepbench::gui
