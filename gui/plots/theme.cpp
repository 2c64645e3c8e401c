#include "gui/plots/theme.hpp"

#include <QApplication>
#include <QPainter>
#include <QPalette>
#include <algorithm>

namespace stepbench::gui {
namespace {

QColor mix(const QColor& from, const QColor& to, double share) {
  const auto part = [share](int a, int b) { return static_cast<int>(a + (b - a) * share); };
  return {part(from.red(), to.red()), part(from.green(), to.green()), part(from.blue(), to.blue())};
}

Theme make_theme(bool dark) {
  if (dark) {
    return {true,     0x1B1E23,
            0x262A31, 0x363B44,
            0xE6E8EB, 0xA3AAB5,
            0x56B4E9, 0xFF7A3D,
            0xF0E442, {0x56B4E9, 0xE69F00, 0x1FBF92, 0xDD8CB9, 0xF0E442, 0x3C8DD0, 0xB0B0B0}};
  }
  return {false,    0xFFFFFF,
          0xF0F2F5, 0xDDE0E5,
          0x1C2026, 0x5C6470,
          0x0072B2, 0xC44E00,
          0x8A6200, {0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9, 0x8A6200, 0x777777}};
}

Theme& current_theme() {
  static Theme current = make_theme(false);
  return current;
}

}  // namespace

QColor Theme::of(harness::OwnerGroup group) const {
  constexpr std::array<std::size_t, harness::owner_group_count> hue_of_group{6, 2, 4, 3, 1, 0};
  return hues[hue_of_group[static_cast<std::size_t>(group)]];
}

QColor Theme::tint(const QColor& colour, double share) const { return mix(paper, colour, share); }

QColor Theme::scale(double share) const {
  constexpr std::array<QRgb, 5> on_light{0xC2DF23, 0x4AC16D, 0x21918C, 0x365C8D, 0x440154};
  constexpr std::array<QRgb, 5> on_dark{0x46327E, 0x2E6E8E, 0x1FA187, 0x73D056, 0xFDE725};
  const std::array<QRgb, 5>& stops = dark ? on_dark : on_light;
  const double place = (share > 0 ? std::min(share, 1.0) : 0) * 4;
  const int stop = std::min(static_cast<int>(place), 3);
  return mix(stops[stop], stops[stop + 1], place - stop);
}

const Theme& theme() { return current_theme(); }

void set_dark_theme(bool dark) {
  const Theme& now = current_theme() = make_theme(dark);
  QPalette palette(dark ? QColor(0x333841) : QColor(0xF4F5F7), dark ? 0x262A31 : 0xECEEF1);
  palette.setColor(QPalette::Base, now.paper);
  palette.setColor(QPalette::AlternateBase, now.band);
  palette.setColor(QPalette::Highlight, 0x0072B2);
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::PlaceholderText, now.faint_ink);
  for (const auto role : {QPalette::Text, QPalette::WindowText, QPalette::ButtonText}) {
    palette.setColor(role, now.ink);
    palette.setColor(QPalette::Disabled, role, now.tint(now.ink, 0.4));
  }
  QApplication::setPalette(palette);
}

QFont plot_font() {
  QFont font = QApplication::font();
  font.setPixelSize(10);
  return font;
}

QFont code_font() {
  QFont font("monospace");
  font.setStyleHint(QFont::Monospace);
  font.setPixelSize(11);
  return font;
}

void paint_notice(QPainter& painter, const QRect& area, const QString& text) {
  painter.setFont(QApplication::font());
  painter.setPen(theme().faint_ink);
  painter.drawText(area.adjusted(12, 4, -12, -4), Qt::AlignCenter | Qt::TextWordWrap, text);
}

}  // namespace stepbench::gui
