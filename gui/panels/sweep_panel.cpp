#include "gui/panels/sweep_panel.hpp"

#include <QFormLayout>
#include <QHBoxLayout>
#include <map>

#include "gui/model/text.hpp"
#include "harness/report/figures.hpp"

namespace stepbench::gui {
namespace {

constexpr const char* first_figure = "time.motion_s";

// Each varied key's values, in the order in which they came.
std::map<std::string, QStringList> varied_values(const std::vector<harness::Report>& reports) {
  std::map<std::string, QStringList> values;
  for (const harness::Report& report : reports) {
    for (const auto& [key, value] : report.varied) {
      if (!values[key].contains(shown(value))) values[key] << shown(value);
    }
  }
  return values;
}

bool is_number(const QString& text) {
  bool number = false;
  return std::isfinite(text.toDouble(&number)) && number;
}

}  // namespace

ChartData sweep_chart(const std::vector<harness::Report>& reports, const std::string& figure) {
  const std::map<std::string, QStringList> values = varied_values(reports);
  if (values.empty()) {
    return {.notice =
                "A sweep runs the open scenario with each of some values. Name a key and "
                "its values, and press Run sweep."};
  }
  const auto& [key, names] =
      *std::ranges::max_element(values, {}, [](const auto& entry) { return entry.second.size(); });
  const bool numbers = std::ranges::all_of(names, is_number);
  ChartData chart{.x_title = shown(key) + "   (× did not pass)",
                  .y_title = shown(figure),
                  .x_names = numbers ? QStringList{} : names,
                  .notice = "No case has given " + shown(figure) + "; see Results."};
  for (const harness::Report& report : reports) {
    const harness::Figure value = harness::figures_of(report)[figure];
    if (!report.varied.contains(key) || !std::holds_alternative<double>(value)) continue;
    QStringList others;
    if (report.scenario != reports.front().scenario) others << shown(report.scenario);
    for (const auto& [other, setting] : report.varied) {
      if (other != key) others << shown(other).append('=').append(shown(setting));
    }
    auto series = std::ranges::find(chart.series, others.join(", "), &ChartSeries::name);
    if (series == chart.series.end()) series = chart.series.insert(series, {others.join(", ")});
    const QString place = shown(report.varied.at(key));
    series->x << (numbers ? place.toDouble() : static_cast<double>(names.indexOf(place)));
    series->y << std::get<double>(value);
    series->failed << (report.verdict != harness::Verdict::pass);
  }
  return chart;
}

SweepPanel::SweepPanel() {
  vary_->setObjectName("vary");
  vary_->setText("link.baud=9600,38400,115200");
  vary_->setToolTip("KEY=A,B,C or KEY=1..8. Put a space between two keys.");
  vary_->setMinimumWidth(230);
  start_->setObjectName("run sweep");
  figure_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  figure_->addItem(first_figure);
  connect(start_, &QPushButton::clicked, [this] { on_start(); });
  connect(vary_, &QLineEdit::returnPressed, start_, &QPushButton::click);
  connect(figure_, &QComboBox::activated, this, &SweepPanel::plot);
  auto* form = new QFormLayout;
  form->addRow("Vary", vary_);
  form->addRow("Plot", figure_);
  form->addRow("", start_);
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(4, 0, 0, 0);
  layout->addLayout(form);
  layout->addWidget(chart_, 1);
  plot();
}

QStringList SweepPanel::variations() const { return vary_->text().split(' ', Qt::SkipEmptyParts); }

void SweepPanel::set_variations(const QStringList& variations) {
  vary_->setText(variations.join(' '));
  vary_->setCursorPosition(0);
}

void SweepPanel::set_can_start(bool can) { start_->setEnabled(can); }

void SweepPanel::show_reports(const std::vector<harness::Report>& reports) {
  reports_ = reports;
  for (const auto& [key, value] :
       reports.empty() ? harness::Figures{} : harness::figures_of(reports.back())) {
    // The items of lists are not the same thing from one case to the next.
    const bool listed = key.find("histogram") != std::string::npos ||
                        key.starts_with("cpu.functions") || key.starts_with("violations.");
    if (listed || !std::holds_alternative<double>(value)) continue;
    if (figure_->findText(shown(key)) < 0) figure_->addItem(shown(key));
  }
  plot();
}

void SweepPanel::plot() {
  chart_->draw(sweep_chart(reports_, figure_->currentText().toStdString()));
}

}  // namespace stepbench::gui
