// Which of a trace's series are drawn together, and how.
#pragma once

#include <QColor>
#include <QString>
#include <vector>

#include "harness/trace/trace.hpp"

namespace stepbench::gui {

struct Curve {
  enum class Style {
    area,
    line,
    limit,  // dashed
    shade,  // the lane's whole height while the level is not 0
    flag,   // a mark at each event
    dot,    // an event with a value
  };

  harness::SeriesId id = 0;
  QString name;
  QColor colour;
  Style style = Style::line;
  double scale = 1;  // from the stored number to `unit`
  QString unit;

  bool has_height() const { return style != Style::shade && style != Style::flag; }
};

struct Lane {
  // A chart's curves share a vertical axis. The others give each curve a row.
  enum class Kind { chart, actions, pins, interrupts };

  Kind kind = Kind::chart;
  QString title;
  QString unit;
  int weight = 1;  // its share of spare height
  std::vector<Curve> curves;
  QString why_empty;  // if there are no curves
};

inline constexpr const char* speed_lane_title = "Motor speeds";

std::vector<Lane> lanes_of(const harness::Trace& trace);

// Why a run has no probes, or no pins.
QString why_no_queue(const harness::Trace& trace);
QString why_no_pins(const harness::Trace& trace);

}  // namespace stepbench::gui
