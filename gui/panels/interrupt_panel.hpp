// What each interrupt cost, its histograms, and the costliest functions.
#pragma once

#include <QComboBox>
#include <QLabel>
#include <functional>

#include "gui/model/run.hpp"
#include "gui/panels/chart.hpp"
#include "gui/panels/table.hpp"

namespace stepbench::gui {

class InterruptPanel : public QWidget {
 public:
  // A double click asks for an interrupt's worst run.
  std::function<void(harness::Cycles start, double length)> on_worst;

  InterruptPanel();

  void show_run(const Run& run);

 private:
  void show_detail();

  harness::CpuProfile profile_;
  Table* table_ = new Table("interrupts", {"Interrupt", ">Count", ">Load %", ">Min", ">Mean",
                                           ">p99", ">Max", ">Max latency"});
  QLabel* source_ = new QLabel;
  QComboBox* detail_ = new QComboBox;
  Chart* histogram_ = new Chart("histogram");
  Table* functions_ = new Table("functions", {">Cycles", ">Share %", "Function"});
};

}  // namespace stepbench::gui
