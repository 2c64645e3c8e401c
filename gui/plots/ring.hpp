// The action queue's ring, with each record as an arc at its place.
#pragma once

#include <QWidget>

#include "harness/trace/queue_replay.hpp"

namespace stepbench::gui {

class Ring : public QWidget {
 public:
  Ring();

  void show_queue(harness::QueueReplay queue);
  // The record that stands out; none if out of range.
  void select(int record);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  harness::QueueReplay queue_;
  int selected_ = -1;
};

}  // namespace stepbench::gui
