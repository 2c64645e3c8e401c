#include "gui/panels/job_view.hpp"

#include <QHeaderView>
#include <QPainter>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {

class JobView::Lines : public QAbstractListModel {
 public:
  using QAbstractListModel::QAbstractListModel;

  void show_run(RunPointer run) {
    beginResetModel();
    run_ = std::move(run);
    starts_.assign(1, 0);
    const std::string_view all = text();
    for (auto end = all.find('\n'); end != std::string::npos; end = all.find('\n', end + 1)) {
      starts_.push_back(end + 1);
    }
    endResetModel();
  }
  void refresh() {
    if (text().size() > starts_.back()) show_run(run_);
  }
  bool has_trace() const { return run_ && run_->trace; }

  int rowCount(const QModelIndex& /*parent*/) const override {
    return static_cast<int>(starts_.size()) - 1;
  }
  QVariant data(const QModelIndex& index, int role) const override {
    if (role != Qt::DisplayRole && role != Qt::ToolTipRole) return {};
    const std::size_t start = starts_[index.row()];
    const QString line = shown(text().substr(start, starts_[index.row() + 1] - start - 1));
    return role == Qt::ToolTipRole ? plain_tip(line) : line;
  }

 private:
  std::string_view text() const {
    return has_trace() ? std::string_view(run_->trace->job_text()) : std::string_view();
  }

  RunPointer run_;
  std::vector<std::size_t> starts_{0};
};

JobView::JobView() : lines_(new Lines(this)) {
  setObjectName("job");
  setAccessibleName("Job");
  setModel(lines_);
  setFont(code_font());
  setFrameShape(QFrame::NoFrame);
  setShowGrid(false);
  setVerticalScrollMode(ScrollPerItem);
  setWordWrap(false);
  setSelectionMode(SingleSelection);
  horizontalHeader()->hide();
  horizontalHeader()->setStretchLastSection(true);
  verticalHeader()->setFont(code_font());
  verticalHeader()->setMinimumSectionSize(1);
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 2);
  verticalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  verticalHeader()->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
  const auto go = [this](const QModelIndex& index) {
    if (on_line) on_line(index.row() + 1);
  };
  connect(this, &QTableView::clicked, go);
  connect(this, &QTableView::activated, go);
}

void JobView::show_run(const RunPointer& run) { lines_->show_run(run); }

void JobView::refresh() { lines_->refresh(); }

void JobView::highlight(int line) {
  const QModelIndex index = lines_->index(line - 1);
  if (index == currentIndex()) return;
  setCurrentIndex(index);
  scrollTo(index, PositionAtCenter);
}

void JobView::paintEvent(QPaintEvent* event) {
  QTableView::paintEvent(event);
  if (lines_->rowCount({}) > 0) return;
  QPainter painter(viewport());
  paint_notice(painter, viewport()->rect(),
               lines_->has_trace() ? "This run had no job." : "A run's G-code is shown here.");
}

}  // namespace stepbench::gui
