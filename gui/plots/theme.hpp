// The light and the dark colours. Series take Okabe and Ito's palette and scales take viridis,
// both of which stay distinct with any common colour blindness; no meaning rests on colour alone.
#pragma once

#include <QColor>
#include <QFont>
#include <array>

#include "harness/trace/series.hpp"

class QPainter;
class QRect;

namespace stepbench::gui {

struct Theme {
  bool dark = false;
  QColor paper;
  QColor band;  // behind headings
  QColor grid;
  QColor ink;
  QColor faint_ink;
  QColor good;
  QColor bad;
  QColor caution;
  std::array<QColor, 7> hues;

  QColor hue(std::size_t index) const { return hues[index % hues.size()]; }
  QColor of(harness::OwnerGroup group) const;
  // Opaque, with `share` of the colour and the rest of the paper.
  QColor tint(const QColor& colour, double share) const;
  // From 0 to 1; 1 stands out most from the paper.
  QColor scale(double share) const;
};

const Theme& theme();
// Also sets the application's palette, whose change event tells each widget.
void set_dark_theme(bool dark);

QFont plot_font();
QFont code_font();

// What a plot shows in place of its data.
void paint_notice(QPainter& painter, const QRect& area, const QString& text);

}  // namespace stepbench::gui
