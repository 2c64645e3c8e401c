// Starts a sweep, and plots any figure of its reports against the key that was varied.
#pragma once

#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>
#include <functional>

#include "gui/panels/chart.hpp"
#include "harness/report/report.hpp"

namespace stepbench::gui {

// Along the key with the most values; each combination of the others is a series.
ChartData sweep_chart(const std::vector<harness::Report>& reports, const std::string& figure);

class SweepPanel : public QWidget {
 public:
  std::function<void()> on_start;

  SweepPanel();

  // Each is KEY=VALUES, as --vary takes it.
  QStringList variations() const;
  void set_variations(const QStringList& variations);
  void set_can_start(bool can);
  void show_reports(const std::vector<harness::Report>& reports);

 private:
  void plot();

  std::vector<harness::Report> reports_;
  QLineEdit* vary_ = new QLineEdit;
  QPushButton* start_ = new QPushButton("Run sweep");
  QComboBox* figure_ = new QComboBox;
  Chart* chart_ = new Chart("sweep chart");
};

}  // namespace stepbench::gui
