// The report as the terminal prints it, with the motors in a table beside it.
#pragma once

#include <QSplitter>
#include <QTextEdit>

#include "gui/panels/table.hpp"
#include "harness/report/report.hpp"

namespace stepbench::gui {

class SummaryPanel : public QSplitter {
 public:
  SummaryPanel();

  void show_reports(const std::optional<harness::Report>& report,
                    const std::optional<harness::Report>& compared);

 private:
  void add_report(harness::Report report, const QString& note);

  QTextEdit* text_ = new QTextEdit;
  Table* motors_ = new Table(
      "motors", {"Motor", ">Steps", ">Pulses", ">Min high", ">Min low", ">DIR setup", ">DIR hold"});
};

}  // namespace stepbench::gui
