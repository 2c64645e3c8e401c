#include "gui/panels/banner.hpp"

#include <QPainter>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"
#include "harness/report/wording.hpp"

namespace stepbench::gui {

QString gist_of(const harness::Report& report) {
  const std::vector<std::string> failures = harness::failures_of(report);
  if (!failures.empty()) return shown(failures.front());
  QStringList parts;
  if (report.position_source == "firmware")
    parts << "by the firmware's word, with no pulse checked";
  if (report.time.motion_s)
    parts << shown(harness::long_time(*report.time.motion_s)) + " of motion";
  if (const std::uint64_t underruns = report.queue.underruns.value_or(0); underruns > 0) {
    parts << "underruns: " + shown(harness::with_commas(underruns));
  }
  if (!report.slowdown.stage.empty()) parts << "slowed by the " + shown(report.slowdown.stage);
  for (const std::string& rule : report.expected_violations) parts << shown(rule) + " as expected";
  if (!report.warnings.empty()) parts << QString("warnings: %1").arg(report.warnings.size());
  return parts.join(", ");
}

Banner::Banner() {
  setObjectName("banner");
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  setMinimumHeight(24);
}

void Banner::say(Mood mood, const QString& word, const QString& detail) {
  mood_ = mood;
  word_ = word;
  detail_ = detail;
  setToolTip(plain_tip(detail));
  setAccessibleName(word + ' ' + detail);
  update();
}

void Banner::show_run(const Run& run) {
  const QString damage = run.trace ? shown(run.trace->problem()) : QString();
  if (run.report) {
    constexpr std::array moods{Mood::good, Mood::bad, Mood::caution};
    const harness::Report& report = *run.report;
    QStringList parts{run.title, damage, gist_of(report)};
    parts.removeAll(QString());
    return say(moods[static_cast<std::size_t>(report.verdict)],
               shown(harness::name_of(report.verdict)).toUpper(), parts.join(": "));
  }
  if (!run.trace) return say(Mood::caution, "ERROR", run.why_no_trace());
  const QString reason = run.problem.isEmpty() ? damage : run.problem;
  say(Mood::caution, "NO VERDICT",
      reason.isEmpty() ? "the run has not finished, or was cut short; its trace goes up to " +
                             duration_text(static_cast<double>(run.trace->end()))
                       : reason);
}

void Banner::paintEvent(QPaintEvent* /*event*/) {
  const std::array colours{theme().faint_ink, theme().good, theme().bad, theme().caution};
  QPainter painter(this);
  QFont bold = font();
  bold.setBold(true);
  const QRect badge(6, 3, QFontMetrics(bold).horizontalAdvance(word_) + 16, height() - 6);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(colours[static_cast<std::size_t>(mood_)]);
  painter.drawRoundedRect(badge, 3, 3);
  painter.setFont(bold);
  painter.setPen(theme().paper);
  painter.drawText(badge, Qt::AlignCenter, word_);
  const QRect rest = rect().adjusted(badge.right() + 8, 0, -4, 0);
  painter.setFont(font());
  painter.setPen(theme().ink);
  painter.drawText(rest, Qt::AlignVCenter,
                   fontMetrics().elidedText(detail_.simplified(), Qt::ElideRight, rest.width()));
}

}  // namespace stepbench::gui
