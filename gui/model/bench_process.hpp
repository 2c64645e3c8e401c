// The stepbench program as a child, driven through its --control protocol.
#pragma once

#include <QProcess>
#include <QStringList>
#include <QTimer>
#include <functional>

#include "harness/report/report.hpp"

namespace stepbench::gui {

struct CaseProgress {
  int cases = 1;
  QString scenario;
  double share = 0;
  double simulated_s = 0;
  int line = 0;
  bool paused = false;
  QString folder;
};

class BenchProcess {
 public:
  std::function<void(const CaseProgress&)> on_progress;
  std::function<void(const harness::Report&)> on_report;
  // `failure` says why it ended without giving its reports, and is empty otherwise.
  std::function<void(const QString& failure)> on_finished;

  BenchProcess();
  // Stops the child and waits for it, so that a real machine is halted.
  ~BenchProcess();

  void start(const QStringList& arguments);
  void pause(bool paused);
  // Kills the child if it has not ended within some seconds.
  void stop();

  bool running() const { return running_; }
  qint64 process_id() const { return process_.processId(); }

 private:
  void read_output();
  void take_line(const QByteArray& line);
  void finish(const QString& failure);

  QProcess process_;
  QTimer patience_;
  QByteArray errors_;
  int reports_ = 0;
  bool running_ = false;
};

}  // namespace stepbench::gui
