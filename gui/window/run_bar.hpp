// The pickers that override a scenario: machine, driver, capacity and target.
#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QToolBar>

namespace stepbench::gui {

// What is left empty stays as the scenario has it.
struct Choices {
  QString machine;
  QString driver;
  QString capacity;
  QString target;
  QString firmware;
  QString port;
  bool live_outputs = false;
  QStringList sets;  // from the command line

  QStringList arguments() const;
};

class RunBar : public QToolBar {
 public:
  RunBar();

  // After the window has put its actions first.
  void add_pickers();
  Choices choices() const;
  void choose(const Choices& choices);

 private:
  QComboBox* add_picker(const QString& label, const QString& unset, const QStringList& values,
                        QList<QAction*>* group = nullptr);
  void offer_file(QComboBox* picker, const QString& filter);
  void show_target();

  QComboBox* machine_ = nullptr;
  QComboBox* driver_ = nullptr;
  QComboBox* capacity_ = nullptr;
  QComboBox* target_ = nullptr;
  QComboBox* firmware_ = nullptr;
  QComboBox* port_ = nullptr;
  QCheckBox* live_outputs_ = nullptr;
  QList<QAction*> for_emu_;
  QList<QAction*> for_hil_;
  QStringList sets_;
};

}  // namespace stepbench::gui
