#include "gui/window/run_bar.hpp"

#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QSerialPortInfo>

#include "gui/model/text.hpp"
#include "harness/config/builtin.hpp"

namespace stepbench::gui {
namespace {

QStringList names_in(const harness::BuiltinFolder& folder) {
  QStringList names;
  for (const std::string& name : folder.names()) names << shown(name);
  return names;
}

// A file is listed by its name, and stands for its whole path.
void pick(QComboBox* picker, const QString& value) {
  if (!value.isEmpty() && picker->findData(value) < 0) {
    picker->insertItem(1, QFileInfo(value).fileName(), value);
  }
  picker->setCurrentIndex(value.isEmpty() ? 0 : picker->findData(value));
}

}  // namespace

QStringList Choices::arguments() const {
  QStringList all;
  const auto add = [&all](const QString& option, const QString& value) {
    if (!value.isEmpty()) all << option + value;
  };
  add("--machine=", machine);
  add("--target=", target);
  add("--firmware=", firmware);
  add("--port=", port);
  for (const QString& set : sets) add("--set=", set);
  add("--set=driver.model=", driver);
  add("--set=host.capacity=", capacity);
  if (live_outputs) all << "--live-outputs";
  return all;
}

RunBar::RunBar() : QToolBar("Run bar") {
  setObjectName("run bar");
  setMovable(false);
  setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  setIconSize({14, 14});
}

void RunBar::add_pickers() {
  const QString unset = "as written";
  machine_ = add_picker("Machine", unset, names_in(harness::machine_folder));
  offer_file(machine_, "Smoothieware configs (*.config *.txt config);;All files (*)");
  driver_ = add_picker("Driver", unset, names_in(harness::driver_folder));
  capacity_ =
      add_picker("Capacity", unset, {"auto", "1", "2", "3", "4", "5", "6", "8", "16", "32"});
  target_ = add_picker("Target", unset, {"sim", "emu", "hil"});
  firmware_ = add_picker("Firmware", unset, {}, &for_emu_);
  firmware_->setMinimumContentsLength(12);
  offer_file(firmware_, "Firmware (*.elf *.bin);;All files (*)");
  port_ = add_picker("Port", "", {}, &for_hil_);
  port_->setEditable(true);
  port_->setMinimumContentsLength(11);
  port_->setToolTip("A serial port, or rmi://HOST[:PORT]");
  port_->lineEdit()->setPlaceholderText("pick or type one");
  live_outputs_ = new QCheckBox("Live outputs");
  live_outputs_->setObjectName("live outputs");
  live_outputs_->setToolTip("Let the board turn on heaters, the laser and the spindle");
  for_hil_ << addWidget(live_outputs_);
  connect(target_, &QComboBox::currentIndexChanged, this, &RunBar::show_target);
  show_target();
}

Choices RunBar::choices() const {
  const auto value = [](const QComboBox* picker) { return picker->currentData().toString(); };
  Choices made{value(machine_), value(driver_), value(capacity_), value(target_)};
  made.sets = sets_;
  if (made.target == "emu") made.firmware = value(firmware_);
  if (made.target == "hil") {
    made.port = port_->currentText().trimmed();
    made.live_outputs = live_outputs_->isChecked();
  }
  return made;
}

void RunBar::choose(const Choices& choices) {
  const bool implies_emu = choices.target.isEmpty() && !choices.firmware.isEmpty();
  pick(machine_, choices.machine);
  pick(driver_, choices.driver);
  pick(capacity_, choices.capacity);
  pick(target_, implies_emu ? "emu" : choices.target);
  pick(firmware_, choices.firmware);
  port_->setCurrentText(choices.port);
  live_outputs_->setChecked(choices.live_outputs);
  sets_ = choices.sets;
  if (!sets_.isEmpty()) {
    auto* note = new QLabel(QString("  and %1 × --set").arg(sets_.size()));
    note->setToolTip(plain_tip(sets_.join('\n')));
    addWidget(note);
  }
}

QComboBox* RunBar::add_picker(const QString& label, const QString& unset, const QStringList& values,
                              QList<QAction*>* group) {
  auto* picker = new QComboBox;
  picker->setObjectName(label.toLower());
  picker->setAccessibleName(label);
  picker->setToolTip("Overrides what the scenario says");
  picker->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  picker->setMinimumContentsLength(6);
  picker->addItem(unset, QString());
  for (const QString& value : values) picker->addItem(value, value);
  const QList<QAction*> added{addWidget(new QLabel("  " + label + ' ')), addWidget(picker)};
  if (group != nullptr) *group << added;
  return picker;
}

void RunBar::offer_file(QComboBox* picker, const QString& filter) {
  picker->addItem("File…");
  connect(picker, &QComboBox::activated, [this, picker, filter](int index) {
    if (index + 1 < picker->count()) return;
    pick(picker, QFileDialog::getOpenFileName(this, picker->accessibleName(), {}, filter));
  });
}

// No port is ever chosen for the user: a wrong one could move a machine.
void RunBar::show_target() {
  const QString target = target_->currentData().toString();
  for (QAction* action : for_emu_) action->setVisible(target == "emu");
  for (QAction* action : for_hil_) action->setVisible(target == "hil");
  if (target != "hil") return;
  const QString typed = port_->currentText();
  port_->clear();
  for (const QSerialPortInfo& port : QSerialPortInfo::availablePorts()) {
    port_->addItem(port.systemLocation());
  }
  port_->setCurrentIndex(-1);
  port_->setEditText(typed);
}

}  // namespace stepbench::gui
