// Edits a scenario or a short job, and marks an error at its line.
#pragma once

#include <QLabel>
#include <QPlainTextEdit>
#include <QTimer>
#include <filesystem>
#include <functional>

#include "gui/model/run.hpp"

namespace stepbench::gui {

class Editor : public QWidget {
 public:
  std::function<void()> on_modified;

  Editor();

  // What is not a file of text, or is too long, is not loaded; the editor says so.
  void open(const Input& input);
  bool editable() const { return !text_->isReadOnly(); }
  bool modified() const { return text_->document()->isModified(); }
  // These throw InputError and RunError. In another folder, the files that it names stay the same.
  void save_as(const QString& path);
  void write_copy(const QString& path) const;

  // Marks the line if the error, "FILE:LINE: cause", is in `file`. True if it is.
  bool mark_error(const QString& error, const QString& file);
  // 0 if there is none, or it is at no line.
  int error_line() const { return error_line_; }
  QString error() const { return error_->text(); }

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  QString text_for(const QString& path) const;
  void check();
  void show_error(int line, const QString& message);
  void paint_numbers();

  Input input_;
  bool crlf_ = false;
  int error_line_ = 0;
  QPlainTextEdit* text_ = new QPlainTextEdit;
  QWidget* numbers_ = new QWidget;
  QLabel* error_ = new QLabel;
  QTimer pause_in_typing_;
};

}  // namespace stepbench::gui
