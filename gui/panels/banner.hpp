// The verdict in a word, and the first reason for it.
#pragma once

#include <QWidget>

#include "gui/model/run.hpp"

namespace stepbench::gui {

// The first failure, or what a passing run did.
QString gist_of(const harness::Report& report);

class Banner : public QWidget {
 public:
  enum class Mood { neutral, good, bad, caution };

  Banner();

  void say(Mood mood, const QString& word, const QString& detail);
  void show_run(const Run& run);

  const QString& word() const { return word_; }
  const QString& detail() const { return detail_; }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  Mood mood_ = Mood::neutral;
  QString word_;
  QString detail_;
};

}  // namespace stepbench::gui
