#include "gui/model/text.hpp"

#include <QFile>
#include <algorithm>
#include <cmath>

#include "harness/base/time.hpp"
#include "harness/report/wording.hpp"

namespace stepbench::gui {

QString shown(std::string_view text) { return QString::fromStdString(harness::printable(text)); }

QString plain_tip(const QString& text) {
  return "<p style='white-space:pre-wrap'>" + text.toHtmlEscaped() + "</p>";
}

std::filesystem::path to_path(const QString& path) { return QFile::encodeName(path).toStdString(); }

QString from_path(const std::filesystem::path& path) { return QFile::decodeName(path.c_str()); }

QString number_text(double value) {
  const double size = std::abs(value);
  if (size < 1e15 && (size >= 1000 || value == std::round(value))) {
    return shown(harness::signed_with_commas(std::llround(value)));
  }
  return QString::number(value, 'g', size >= 100 ? 4 : 3);
}

QString duration_text(double cycles) {
  return shown(harness::short_time(cycles * 1e9 / harness::cycles_per_second)).replace("us", "µs");
}

QString time_text(double cycles, double resolution) {
  const double digits = std::ceil(std::log10(harness::cycles_per_second / resolution) - 1e-6);
  const auto decimals = static_cast<int>(std::clamp(digits, 0.0, 9.0));
  return QString::number(cycles / harness::cycles_per_second, 'f', decimals) + " s";
}

double round_step(double value) {
  if (!(value > 0)) return 1;
  const double power = std::pow(10, std::floor(std::log10(value)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= value * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

}  // namespace stepbench::gui
