#include "gui/model/bench_process.hpp"

#include <QJsonDocument>
#include <QJsonObject>
#include <QStandardPaths>
#include <utility>

#include "gui/model/text.hpp"
#include "harness/base/error.hpp"
#include "harness/base/paths.hpp"

namespace stepbench::gui {
namespace {

constexpr int stop_patience_ms = 10'000;
constexpr qsizetype kept_error_bytes = 2'000;

QString bench_program() {
  const QString beside =
      QStandardPaths::findExecutable("stepbench", {from_path(harness::program_dir())});
  return beside.isEmpty() ? "stepbench" : beside;
}

}  // namespace

BenchProcess::BenchProcess() {
  patience_.setSingleShot(true);
  QObject::connect(&patience_, &QTimer::timeout, &process_, &QProcess::kill);
  QObject::connect(&process_, &QProcess::readyReadStandardOutput, [this] { read_output(); });
  QObject::connect(&process_, &QProcess::readyReadStandardError, [this] {
    errors_ = (errors_ + process_.readAllStandardError()).right(kept_error_bytes);
  });
  QObject::connect(&process_, &QProcess::errorOccurred, [this](QProcess::ProcessError error) {
    if (error != QProcess::FailedToStart) return;
    finish("Cannot start stepbench, which belongs beside stepbench-gui or on the PATH: " +
           process_.errorString());
  });
  QObject::connect(&process_, &QProcess::finished, [this](int code, QProcess::ExitStatus status) {
    read_output();
    const QString said = shown(errors_.trimmed().toStdString());
    if (status == QProcess::CrashExit) {
      return finish(("stepbench crashed or was killed. " + said).trimmed());
    }
    if (reports_ > 0) return finish({});
    finish(said.isEmpty() ? QString("stepbench gave no report; its exit code is %1").arg(code)
                          : said);
  });
}

BenchProcess::~BenchProcess() {
  process_.disconnect();
  if (!running_) return;
  process_.closeWriteChannel();
  if (process_.waitForFinished(stop_patience_ms)) return;
  process_.kill();
  process_.waitForFinished();
}

void BenchProcess::start(const QStringList& arguments) {
  errors_.clear();
  reports_ = 0;
  running_ = true;
  process_.start(bench_program(), arguments + QStringList{"--control"});
}

void BenchProcess::pause(bool paused) {
  if (running_) process_.write(paused ? "pause\n" : "resume\n");
}

void BenchProcess::stop() {
  if (!running_ || patience_.isActive()) return;
  process_.write("stop\n");
  patience_.start(stop_patience_ms);
}

void BenchProcess::read_output() {
  while (process_.canReadLine()) take_line(process_.readLine());
}

void BenchProcess::take_line(const QByteArray& line) {
  if (line.startsWith(R"({"progress")")) {
    const QJsonObject given = QJsonDocument::fromJson(line)["progress"].toObject();
    return on_progress({given["cases"].toInt(1), given["scenario"].toString(),
                        given["share"].toDouble(), given["simulated_s"].toDouble(),
                        given["line"].toInt(), given["paused"].toBool(), given["out"].toString()});
  }
  try {
    const harness::Report report = harness::parse_report(line.toStdString(), "stepbench's output");
    ++reports_;
    on_report(report);
  } catch (const harness::InputError& error) {
    errors_ += error.what();
  }
}

void BenchProcess::finish(const QString& failure) {
  patience_.stop();
  if (std::exchange(running_, false)) on_finished(failure);
}

}  // namespace stepbench::gui
