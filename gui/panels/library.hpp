// The bundled scenarios and what was opened lately.
#pragma once

#include <QTreeWidget>
#include <functional>

namespace stepbench::gui {

// The scenario that is selected at the first start.
QString example_scenario();
bool is_bundled(const QString& path);

class Library : public QTreeWidget {
 public:
  std::function<void(const QString& path)> on_open;
  // A double click, or Return.
  std::function<void()> on_run;

  Library();

  // Also puts what is not bundled first among the recent ones.
  void select(const QString& path);
  QStringList recent() const;
  void set_recent(const QStringList& paths);

 protected:
  void keyPressEvent(QKeyEvent* event) override;

 private:
  void open_current();

  QTreeWidgetItem* recent_ = new QTreeWidgetItem(this, {"Recent"});
};

}  // namespace stepbench::gui
