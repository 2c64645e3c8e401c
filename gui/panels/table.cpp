#include "gui/panels/table.hpp"

#include <QHeaderView>
#include <QKeyEvent>
#include <QPainter>
#include <QStyledItemDelegate>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"

namespace stepbench::gui {
namespace {

// Keeps the numbers of neighbouring columns apart.
class RoomyCells : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    return QStyledItemDelegate::sizeHint(option, index) + QSize(8, 0);
  }
};

}  // namespace

Table::Table(const QString& name, const QStringList& headings) {
  setObjectName(name);
  setAccessibleName(name);
  setRootIsDecorated(false);
  setUniformRowHeights(true);
  setFrameShape(QFrame::NoFrame);
  setMinimumHeight(50);
  setIconSize({8, 8});
  setHeaderLabels(headings);
  for (int column = 0; column < headings.size(); ++column) {
    const bool numbers = headings[column].startsWith('>');
    headerItem()->setText(column, headings[column].mid(numbers ? 1 : 0));
    headerItem()->setTextAlignment(column,
                                   Qt::AlignVCenter | (numbers ? Qt::AlignRight : Qt::AlignLeft));
  }
  header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  if (!headings.back().startsWith('>')) {
    header()->setSectionResizeMode(columnCount() - 1, QHeaderView::Stretch);
  }
  header()->setStretchLastSection(false);
  setItemDelegate(new RoomyCells(this));
  header()->setResizeContentsPrecision(30);
  connect(this, &QTreeWidget::itemClicked, this, &Table::pick);
}

void Table::reset_to(const QString& notice) {
  clear();
  notice_ = notice;
  setHeaderHidden(true);
  viewport()->update();
}

QTreeWidgetItem* Table::add_row(const QStringList& cells) {
  setHeaderHidden(false);
  auto* row = new QTreeWidgetItem(cells);
  for (int column = 0; column < cells.size(); ++column) {
    row->setTextAlignment(column, Qt::Alignment(headerItem()->textAlignment(column)));
    if (cells[column].size() > 16) row->setToolTip(column, plain_tip(cells[column]));
  }
  addTopLevelItem(row);
  return row;
}

void Table::paintEvent(QPaintEvent* event) {
  QTreeWidget::paintEvent(event);
  if (topLevelItemCount() > 0) return;
  QPainter painter(viewport());
  paint_notice(painter, viewport()->rect(), notice_);
}

void Table::keyPressEvent(QKeyEvent* event) {
  const QTreeWidgetItem* before = currentItem();
  QTreeWidget::keyPressEvent(event);
  if (currentItem() != before || event->key() == Qt::Key_Return) pick();
}

void Table::pick() {
  if (on_pick && currentItem() != nullptr) on_pick(indexOfTopLevelItem(currentItem()));
}

}  // namespace stepbench::gui
