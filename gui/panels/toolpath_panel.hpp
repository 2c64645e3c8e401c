// The toolpath, with the choice of its view and its colours.
#pragma once

#include <QComboBox>

#include "gui/plots/toolpath.hpp"

namespace stepbench::gui {

class ToolpathPanel : public QWidget {
 public:
  ToolpathPanel();

  void show_run(const RunPointer& run);
  void refresh();
  Toolpath& path() { return *path_; }

 private:
  void suggest();

  Toolpath* path_ = new Toolpath;
  QComboBox* view_ = new QComboBox;
  QComboBox* colouring_ = new QComboBox;
  bool chosen_ = false;  // by the user, for this run
};

}  // namespace stepbench::gui
