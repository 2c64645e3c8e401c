// The machine and its queue at the cursor.
#pragma once

#include <QLabel>

#include "gui/model/run.hpp"
#include "gui/panels/table.hpp"
#include "gui/plots/ring.hpp"

namespace stepbench::gui {

class Inspector : public QWidget {
 public:
  Inspector();

  void show_moment(const Run& run, harness::Cycles time, const harness::Moment& moment);

 private:
  void show_queue(const harness::Trace& trace, harness::Cycles time);

  Ring* ring_ = new Ring;
  QLabel* facts_ = new QLabel;
  Table* records_ = new Table("records", {"Owner", ">Bytes", "Data"});
};

}  // namespace stepbench::gui
