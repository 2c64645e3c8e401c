#include "gui/panels/interrupt_panel.hpp"

#include <QGridLayout>

#include "gui/model/text.hpp"

namespace stepbench::gui {
namespace {

enum Detail { cycles_detail, latency_detail, function_detail };

QString source_of(const harness::CpuProfile& profile) {
  if (!profile.timing) return {};
  constexpr std::array sources{"assumed by sim; emu counts them", "modelled by the emulator",
                               "measured on the board"};
  QString text = QString("In cycles, ") + sources[static_cast<std::size_t>(*profile.timing)] + '.';
  if (profile.load) text += " CPU load " + number_text(*profile.load * 100) + "%.";
  if (profile.stack_peak_bytes)
    text += " Stack " + number_text(*profile.stack_peak_bytes) + " bytes.";
  return text;
}

ChartData histogram_of(const harness::InterruptProfile& interrupt, bool latency) {
  ChartData chart{.x_title = shown(interrupt.name) + (latency ? " latency" : "") + " (cycles)",
                  .y_title = "runs",
                  .histogram = true,
                  .notice = "This target gives no such histogram."};
  const std::optional<harness::CycleSpread> spread =
      latency ? interrupt.latency_cycles : interrupt.cycles;
  if (!spread || spread->histogram.empty()) return chart;
  ChartSeries& series = chart.series.emplace_back();
  const auto add = [&series](double from, double count) {
    series.x << from;
    series.y << count;
  };
  add(spread->histogram.front().from_cycles - 1.0, 0);
  for (const harness::HistogramBin& bin : spread->histogram) {
    add(bin.from_cycles, static_cast<double>(bin.count));
  }
  add(std::max(spread->max, series.x.back()) + 1, 0);
  return chart;
}

}  // namespace

InterruptPanel::InterruptPanel() {
  source_->setTextFormat(Qt::PlainText);
  source_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  source_->setIndent(4);
  detail_->addItems({"Cycles", "Latency", "Functions"});
  detail_->setAccessibleName("Detail");
  table_->on_pick = [this](int /*row*/) { show_detail(); };
  connect(detail_, &QComboBox::currentIndexChanged, this, &InterruptPanel::show_detail);
  connect(table_, &Table::itemActivated, [this](QTreeWidgetItem* row) {
    const harness::InterruptProfile& one = profile_.interrupts[table_->indexOfTopLevelItem(row)];
    if (one.worst_at && on_worst) on_worst(*one.worst_at, one.cycles.max);
  });
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(2);
  layout->addWidget(table_, 0, 0, 1, 2);
  layout->addWidget(source_, 1, 0);
  layout->addWidget(detail_, 1, 1);
  layout->addWidget(histogram_, 0, 2, 2, 1);
  layout->addWidget(functions_, 0, 2, 2, 1);
  layout->setColumnStretch(0, 1);
  layout->setColumnStretch(2, 1);
  layout->setRowStretch(0, 1);
}

void InterruptPanel::show_run(const Run& run) {
  profile_ = run.report ? run.report->cpu : harness::CpuProfile{};
  table_->reset_to(run.report ? "This run has no interrupt figures. They come from sim, from emu, "
                                "and from a board that runs stepbench's core."
                              : "The figures come with a run's report.");
  for (const harness::InterruptProfile& one : profile_.interrupts) {
    const harness::CycleSpread& cycles = one.cycles;
    table_->add_row({shown(one.name), number_text(static_cast<double>(one.count)),
                     QString::number(one.load * 100, 'f', 2), number_text(cycles.min),
                     number_text(cycles.mean), cycles.p99 ? number_text(*cycles.p99) : "–",
                     number_text(cycles.max),
                     one.latency_cycles ? number_text(one.latency_cycles->max) : "–"});
  }
  const auto busiest =
      std::ranges::max_element(profile_.interrupts, {}, &harness::InterruptProfile::load);
  table_->setCurrentItem(
      table_->topLevelItem(static_cast<int>(busiest - profile_.interrupts.begin())));
  source_->setText(source_of(profile_));

  functions_->reset_to("Functions are counted on emu, for a firmware with symbols.");
  for (const harness::FunctionCost& function : profile_.functions) {
    const auto cycles = static_cast<double>(function.cycles);
    const auto all = static_cast<double>(profile_.cycles.value_or(0));
    functions_->add_row({number_text(cycles),
                         all > 0 ? QString::number(cycles / all * 100, 'f', 1) : "–",
                         shown(function.name)});
  }
  show_detail();
}

void InterruptPanel::show_detail() {
  const int row = table_->indexOfTopLevelItem(table_->currentItem());
  const bool functions = detail_->currentIndex() == function_detail;
  detail_->setVisible(row >= 0);
  functions_->setVisible(row >= 0 && functions);
  histogram_->setVisible(row >= 0 && !functions);
  if (row < 0) return;
  histogram_->draw(
      histogram_of(profile_.interrupts[row], detail_->currentIndex() == latency_detail));
}

}  // namespace stepbench::gui
