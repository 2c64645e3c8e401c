// A compact table that says why it is empty.
#pragma once

#include <QTreeWidget>
#include <functional>

namespace stepbench::gui {

class Table : public QTreeWidget {
 public:
  // A row has been clicked, or reached with the keys.
  std::function<void(int row)> on_pick;

  // A heading that starts with `>` is of numbers, which are aligned right.
  Table(const QString& name, const QStringList& headings);

  // Removes all rows.
  void reset_to(const QString& notice);
  // Each cell's whole text is also its tool tip.
  QTreeWidgetItem* add_row(const QStringList& cells);
  const QString& notice() const { return notice_; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  void pick();

  QString notice_;
};

}  // namespace stepbench::gui
