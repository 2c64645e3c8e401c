#include "gui/panels/summary_panel.hpp"

#include <QFileInfo>
#include <QTextBlockFormat>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {

SummaryPanel::SummaryPanel() {
  text_->setObjectName("report text");
  text_->setAccessibleName("Report");
  text_->setReadOnly(true);
  text_->setFont(code_font());
  text_->setFrameShape(QFrame::NoFrame);
  text_->setMinimumHeight(50);
  text_->setPlaceholderText("A run's report is shown here.");
  addWidget(text_);
  addWidget(motors_);
  setSizes({5100, 4900});
}

void SummaryPanel::show_reports(const std::optional<harness::Report>& report,
                                const std::optional<harness::Report>& compared) {
  text_->clear();
  motors_->reset_to({});
  if (report) add_report(*report, "");
  if (compared) add_report(*compared, "Compared: ");
  // A long line goes on beneath its text, clear of the labels.
  const int labels_px = QFontMetrics(code_font()).horizontalAdvance(QString(13, ' '));
  QTextBlockFormat hanging;
  hanging.setLeftMargin(labels_px);
  hanging.setTextIndent(-labels_px);
  QTextCursor all = text_->textCursor();
  all.deletePreviousChar();
  all.select(QTextCursor::Document);
  if (all.hasSelection()) all.mergeBlockFormat(hanging);
  text_->moveCursor(QTextCursor::Start);
  motors_->setVisible(motors_->topLevelItemCount() > 0);
}

void SummaryPanel::add_report(harness::Report report, const QString& note) {
  const auto count = [](const auto& value) {
    return value ? number_text(static_cast<double>(*value)) : "–";
  };
  const auto time = [](const std::optional<double>& ns) {
    return ns ? duration_text(*ns * harness::cycles_per_us / 1e3) : "–";
  };
  for (const std::string_view name : harness::motor_names) {
    const auto found = report.motors.find(std::string(name));
    if (found == report.motors.end()) continue;
    const harness::MotorReport& motor = found->second;
    motors_->add_row({note + shown(name) + ' ' + shown(motor.driver.model),
                      count(motor.position_steps), count(motor.pulses), time(motor.min_high_ns),
                      time(motor.min_low_ns), time(motor.min_dir_setup_ns),
                      time(motor.min_dir_hold_ns)});
  }
  report.motors.clear();
  report.scenario = QFileInfo(shown(report.scenario)).fileName().toStdString();
  text_->textCursor().insertText(note + shown(harness::summary_of(report)).trimmed() + "\n");
}

}  // namespace stepbench::gui
