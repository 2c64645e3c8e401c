// The job's text, of any length, with the running line highlighted.
#pragma once

#include <QTableView>
#include <functional>

#include "gui/model/run.hpp"

namespace stepbench::gui {

class JobView : public QTableView {
 public:
  // Lines count from 1.
  std::function<void(int line)> on_line;

  JobView();

  void show_run(const RunPointer& run);
  // The trace's copy of the job arrives in pieces.
  void refresh();
  // 0 is none.
  void highlight(int line);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  class Lines;
  Lines* lines_;
};

}  // namespace stepbench::gui
