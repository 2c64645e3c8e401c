// A small chart with numbered axes, on QCustomPlot, whose header stays out of the others.
#pragma once

#include <QList>
#include <QWidget>
#include <vector>

class QCustomPlot;

namespace stepbench::gui {

struct ChartSeries {
  QString name;
  QList<double> x;
  QList<double> y;
  QList<bool> failed;  // such points are crossed
};

struct ChartData {
  QString x_title;
  QString y_title;
  QStringList x_names;  // for an axis of words: those at 0, 1, 2...
  std::vector<ChartSeries> series;
  // Each y holds from its x to the next, on a logarithmic scale so that rare cases show.
  bool histogram = false;
  QString notice;  // if there are no series
};

class Chart : public QWidget {
 public:
  explicit Chart(const QString& name);

  void draw(ChartData chart);
  const ChartData& drawn() const { return chart_; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void changeEvent(QEvent* event) override;

 private:
  void set_up_axes();
  void add_graphs(const ChartSeries& series, const QColor& colour, std::size_t index);

  ChartData chart_;
  QCustomPlot* plot_;
};

}  // namespace stepbench::gui
