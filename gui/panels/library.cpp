#include "gui/panels/library.hpp"

#include <QDir>
#include <QKeyEvent>

#include "gui/model/text.hpp"
#include "harness/base/paths.hpp"

namespace stepbench::gui {
namespace {

constexpr int most_recent = 8;

QString bundled_folder() { return QDir::cleanPath(from_path(harness::data_dir() / "scenarios")); }

QString path_of(const QTreeWidgetItem* item) {
  return item == nullptr ? QString() : item->data(0, Qt::UserRole).toString();
}

QTreeWidgetItem* make_entry(const QFileInfo& file) {
  auto* item =
      new QTreeWidgetItem({file.suffix() == "toml" ? file.completeBaseName() : file.fileName()});
  item->setData(0, Qt::UserRole, file.absoluteFilePath());
  item->setToolTip(0, plain_tip(file.absoluteFilePath()));
  return item;
}

void add_folder(QTreeWidgetItem* parent, const QString& folder) {
  const auto entries = QDir(folder).entryInfoList(
      {"*.toml", "*.gcode", "*.nc"}, QDir::AllDirs | QDir::Files | QDir::NoDotAndDotDot);
  for (const QFileInfo& file : entries) {
    std::unique_ptr<QTreeWidgetItem> item(make_entry(file));
    if (file.isDir()) add_folder(item.get(), file.filePath());
    if (!file.isDir() || item->childCount() > 0) parent->addChild(item.release());
  }
}

}  // namespace

QString example_scenario() {
  const QDir basics(bundled_folder() + "/basics");
  const QStringList names = basics.entryList({"*.toml"}, QDir::Files);
  return basics.filePath(names.contains("tour.toml") ? "tour.toml" : names.value(0));
}

bool is_bundled(const QString& path) { return (path + '/').startsWith(bundled_folder() + '/'); }

Library::Library() {
  setObjectName("library");
  setAccessibleName("Scenarios");
  setHeaderHidden(true);
  setFrameShape(QFrame::NoFrame);
  setIndentation(12);
  QTreeWidgetItem* bundled = make_entry(QFileInfo(bundled_folder()));
  bundled->setText(0, "Bundled");
  addTopLevelItem(bundled);
  add_folder(bundled, bundled_folder());
  bundled->setExpanded(true);
  set_recent({});
  connect(this, &QTreeWidget::itemClicked, this, &Library::open_current);
  connect(this, &QTreeWidget::itemActivated, [this](const QTreeWidgetItem* item) {
    if (item->childCount() == 0) on_run();
  });
}

void Library::select(const QString& path) {
  if (!is_bundled(path) && !recent().contains(path)) set_recent(QStringList{path} + recent());
  for (QTreeWidgetItemIterator item(this); *item != nullptr; ++item) {
    if (path_of(*item) != path) continue;
    setCurrentItem(*item);
    return scrollToItem(*item);
  }
}

QStringList Library::recent() const {
  QStringList paths;
  for (int row = 0; row < recent_->childCount(); ++row) paths << path_of(recent_->child(row));
  return paths;
}

void Library::set_recent(const QStringList& paths) {
  qDeleteAll(recent_->takeChildren());
  for (const QString& path : paths.mid(0, most_recent)) {
    if (QFileInfo::exists(path)) recent_->addChild(make_entry(QFileInfo(path)));
  }
  recent_->setHidden(recent_->childCount() == 0);
  recent_->setExpanded(true);
}

void Library::keyPressEvent(QKeyEvent* event) {
  const QTreeWidgetItem* before = currentItem();
  QTreeWidget::keyPressEvent(event);
  if (currentItem() != before) open_current();
}

void Library::open_current() {
  const QString path = path_of(currentItem());
  if (!path.isEmpty()) on_open(path);
}

}  // namespace stepbench::gui
