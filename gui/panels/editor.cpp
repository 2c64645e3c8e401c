#include "gui/panels/editor.hpp"

#include <QFileInfo>
#include <QGridLayout>
#include <QPainter>
#include <QStringDecoder>
#include <QTextBlock>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"
#include "harness/base/error.hpp"
#include "harness/report/output_file.hpp"
#include "harness/scenario/scenario.hpp"

namespace stepbench::gui {
namespace {

constexpr qint64 most_edited_bytes = 400'000;

}  // namespace

Editor::Editor() {
  text_->setObjectName("editor");
  text_->setAccessibleName("Editor");
  text_->setFont(code_font());
  text_->setFrameShape(QFrame::NoFrame);
  text_->setLineWrapMode(QPlainTextEdit::NoWrap);
  text_->setAcceptDrops(false);
  numbers_->setFixedWidth(44);
  numbers_->installEventFilter(this);
  error_->setTextFormat(Qt::PlainText);
  error_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  error_->setWordWrap(true);
  error_->setMargin(6);
  pause_in_typing_.setSingleShot(true);
  pause_in_typing_.setInterval(400);
  connect(&pause_in_typing_, &QTimer::timeout, this, &Editor::check);
  connect(text_, &QPlainTextEdit::textChanged, [this] { pause_in_typing_.start(); });
  connect(text_, &QPlainTextEdit::updateRequest, [this] { numbers_->update(); });
  connect(text_, &QPlainTextEdit::modificationChanged, [this] {
    if (on_modified) on_modified();
  });
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(0);
  layout->addWidget(numbers_, 0, 0);
  layout->addWidget(text_, 0, 1);
  layout->addWidget(error_, 1, 0, 1, 2);
  open({});
}

void Editor::open(const Input& input) {
  input_ = input;
  QFile file(input.path);
  QString text;
  QString refusal = "Open a scenario or a G-code file to edit it here.";
  if (input.is_file() && file.size() > most_edited_bytes) {
    refusal = "This file is too long to edit here. It runs all the same.";
  } else if (input.is_file() && QFileInfo(file).isFile() && file.open(QFile::ReadOnly)) {
    QStringDecoder decode(QStringDecoder::Utf8);
    text = decode(file.readAll());
    // Saving would change the bytes that could not be decoded.
    refusal = decode.hasError() ? "This file is not UTF-8 text, so it is not edited here." : "";
  }
  crlf_ = text.contains("\r\n");
  text_->setReadOnly(!refusal.isEmpty());
  text_->setPlaceholderText(refusal);
  text_->setPlainText(refusal.isEmpty() ? text : "");
  text_->document()->setModified(false);
  check();
}

void Editor::save_as(const QString& path) {
  const QString text = text_for(path);
  write_copy(path);
  if (text != text_->toPlainText()) text_->setPlainText(text);
  text_->document()->setModified(false);
  input_ = classify(path);
  check();
}

void Editor::write_copy(const QString& path) const {
  QString text = text_for(path);
  if (crlf_) text.replace('\n', "\r\n");
  harness::write_whole_file(to_path(path), text.toStdString());
}

bool Editor::mark_error(const QString& error, const QString& file) {
  if (!editable() || !error.startsWith(file + ':')) return false;
  const QString rest = error.mid(file.size() + 1);
  const int line = rest.section(':', 0, 0).toInt();
  show_error(line, line > 0 ? "Line " + rest : rest.trimmed());
  return true;
}

bool Editor::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Paint) paint_numbers();
  if (event->type() == QEvent::PaletteChange) show_error(error_line_, error());
  return false;
}

QString Editor::text_for(const QString& path) const {
  const QString home = QFileInfo(input_.path).absolutePath();
  const bool moves = input_.kind == InputKind::scenario && QFileInfo(path).absolutePath() != home;
  return moves ? with_absolute_paths(text_->toPlainText(), home) : text_->toPlainText();
}

void Editor::check() {
  pause_in_typing_.stop();
  show_error(0, {});
  if (!editable() || input_.kind != InputKind::scenario) return;
  try {
    harness::parse_scenario(text_->toPlainText().toStdString(), to_path(input_.path));
  } catch (const harness::InputError& error) {
    if (!mark_error(shown(error.what()), input_.path)) show_error(0, shown(error.what()));
  }
}

void Editor::show_error(int line, const QString& message) {
  error_line_ = line;
  error_->setText(message);
  error_->setVisible(!message.isEmpty());
  error_->setStyleSheet("background: " + theme().tint(theme().bad, 0.25).name() +
                        "; color: " + theme().ink.name());
  const QTextBlock block = text_->document()->findBlockByNumber(line - 1);
  if (!block.isValid()) return text_->setExtraSelections({});
  QTextEdit::ExtraSelection mark{QTextCursor(block), {}};
  mark.format.setBackground(theme().tint(theme().bad, 0.25));
  mark.format.setProperty(QTextFormat::FullWidthSelection, true);
  text_->setExtraSelections({mark});
  // The caret of someone who is typing stays where it is.
  if (!text_->hasFocus() || !modified()) text_->setTextCursor(mark.cursor);
}

void Editor::paint_numbers() {
  QPainter painter(numbers_);
  painter.fillRect(numbers_->rect(), theme().band);
  painter.setFont(code_font());
  QTextBlock block = text_->cursorForPosition({0, 0}).block();
  for (; editable() && block.isValid(); block = block.next()) {
    const QRect caret = text_->cursorRect(QTextCursor(block));
    if (caret.top() > height()) break;
    const int line = block.blockNumber() + 1;
    painter.setPen(line == error_line_ ? theme().bad : theme().faint_ink);
    painter.drawText(QRect(0, caret.top(), numbers_->width() - 5, caret.height()), Qt::AlignRight,
                     (line == error_line_ ? "▶" : "") + QString::number(line));
  }
}

}  // namespace stepbench::gui
