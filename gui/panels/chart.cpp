#include "gui/panels/chart.hpp"

#define QCUSTOMPLOT_USE_LIBRARY
#include <qcustomplot.h>

#include "gui/plots/theme.hpp"

namespace stepbench::gui {

Chart::Chart(const QString& name) : plot_(new QCustomPlot) {
  setObjectName(name);
  setMinimumSize(150, 80);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(plot_);
  plot_->axisRect()->setMinimumMargins({4, 8, 14, 2});
  // The blank beneath the legend takes the height that it does not need.
  auto* side = new QCPLayoutGrid;
  plot_->plotLayout()->addElement(0, 1, side);
  side->addElement(0, 0, plot_->legend);
  side->addElement(1, 0, new QCPLayoutElement(plot_));
  side->setRowStretchFactor(0, 0.001);
  plot_->plotLayout()->setColumnStretchFactor(1, 0.001);
  plot_->legend->setBorderPen(Qt::NoPen);
  plot_->legend->setBrush(Qt::NoBrush);
  plot_->legend->setRowSpacing(0);
  draw({});
}

void Chart::draw(ChartData chart) {
  chart_ = std::move(chart);
  plot_->clearPlottables();
  plot_->setVisible(!chart_.series.empty());
  plot_->setBackground(theme().paper);
  plot_->legend->setVisible(chart_.series.size() > 1);
  plot_->legend->setFont(plot_font());
  plot_->legend->setTextColor(theme().ink);
  for (std::size_t index = 0; index < chart_.series.size(); ++index) {
    add_graphs(chart_.series[index], theme().hue(index), index);
  }
  set_up_axes();
  plot_->replot(QCustomPlot::rpQueuedReplot);
  update();
}

void Chart::set_up_axes() {
  for (QCPAxis* axis : {plot_->xAxis, plot_->yAxis}) {
    axis->setLabelFont(plot_font());
    axis->setTickLabelFont(plot_font());
    axis->setLabelColor(theme().ink);
    axis->setTickLabelColor(theme().faint_ink);
    axis->setBasePen(theme().faint_ink);
    axis->setTickPen(theme().faint_ink);
    axis->setSubTicks(false);
    axis->setLabelPadding(1);
    axis->setPadding(2);
    axis->grid()->setPen(theme().grid);
    axis->grid()->setZeroLinePen(Qt::NoPen);
    axis->setScaleType(QCPAxis::stLinear);
    axis->setTicker(QSharedPointer<QCPAxisTicker>::create());
    axis->rescale();
    axis->scaleRange(axis == plot_->yAxis ? 1.25 : 1.1);
  }
  plot_->xAxis->setLabel(chart_.x_title);
  plot_->yAxis->setLabel(chart_.y_title);
  if (!chart_.x_names.isEmpty()) {
    const auto names = QSharedPointer<QCPAxisTickerText>::create();
    for (int place = 0; place < chart_.x_names.size(); ++place) {
      names->addTick(place, chart_.x_names[place]);
    }
    plot_->xAxis->setTicker(names);
    plot_->xAxis->setRange(-0.5, static_cast<double>(chart_.x_names.size()) - 0.5);
  }
  const QCPRange range = plot_->yAxis->range();
  if (chart_.histogram) {
    plot_->yAxis->setRange(0.5, std::max(range.upper * 2, 12.0));
    plot_->yAxis->setScaleType(QCPAxis::stLogarithmic);
    plot_->yAxis->setTicker(QSharedPointer<QCPAxisTickerLog>::create());
  }
  plot_->yAxis->ticker()->setTickCount(3);
}

void Chart::add_graphs(const ChartSeries& series, const QColor& colour, std::size_t index) {
  constexpr std::array shapes{QCPScatterStyle::ssDisc, QCPScatterStyle::ssSquare,
                              QCPScatterStyle::ssTriangle, QCPScatterStyle::ssDiamond};
  QCPGraph* graph = plot_->addGraph();
  graph->setName(series.name);
  graph->setPen(QPen(colour, 1.5));
  graph->setData(series.x, series.y);
  if (chart_.series.size() == 1) graph->removeFromLegend();
  if (chart_.histogram) {
    // A logarithmic axis has no 0.
    for (QCPGraphData& bin : *graph->data()) bin.value = std::max(bin.value, 0.1);
    graph->setLineStyle(QCPGraph::lsStepLeft);
    graph->setBrush(theme().tint(colour, 0.4));
    return;
  }
  graph->setScatterStyle(QCPScatterStyle(shapes[index % shapes.size()], 6));
  QCPGraph* crosses = plot_->addGraph();
  crosses->removeFromLegend();
  crosses->setLineStyle(QCPGraph::lsNone);
  crosses->setScatterStyle(
      QCPScatterStyle(QCPScatterStyle::ssCross, QPen(theme().bad, 2), Qt::NoBrush, 12));
  for (int point = 0; point < series.failed.size(); ++point) {
    if (series.failed[point]) crosses->addData(series.x[point], series.y[point]);
  }
}

void Chart::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().paper);
  paint_notice(painter, rect(), chart_.notice);
}

void Chart::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) draw(chart_);
}

}  // namespace stepbench::gui
