#include "gui/panels/toolpath_panel.hpp"

#include <QGridLayout>

namespace stepbench::gui {

ToolpathPanel::ToolpathPanel() {
  view_->addItems({"Top", "Front", "Oblique"});
  view_->setAccessibleName("View");
  colouring_->addItems({"By speed", "By laser power"});
  colouring_->setAccessibleName("Colours");
  connect(view_, &QComboBox::currentIndexChanged,
          [this](int index) { path_->set_view(static_cast<Toolpath::View>(index)); });
  connect(colouring_, &QComboBox::currentIndexChanged,
          [this](int index) { path_->set_colouring(static_cast<Toolpath::Colouring>(index)); });
  for (QComboBox* box : {view_, colouring_}) {
    connect(box, &QComboBox::activated, [this] { chosen_ = true; });
  }
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(2);
  layout->addWidget(view_, 0, 0);
  layout->addWidget(colouring_, 0, 1);
  layout->addWidget(path_, 1, 0, 1, 2);
  layout->setRowStretch(1, 1);
}

void ToolpathPanel::show_run(const RunPointer& run) {
  chosen_ = false;
  path_->show_run(run);
  suggest();
}

void ToolpathPanel::refresh() {
  path_->refresh();
  suggest();
}

void ToolpathPanel::suggest() {
  const bool laser = path_->laser().has_value();
  colouring_->setEnabled(laser);
  colouring_->setToolTip(laser ? "" : "No laser has fired in this run");
  if (chosen_) return;
  colouring_->setCurrentIndex(laser ? 1 : 0);
  view_->setCurrentIndex(
      static_cast<int>(path_->is_tall() ? Toolpath::View::oblique : Toolpath::View::top));
}

}  // namespace stepbench::gui
