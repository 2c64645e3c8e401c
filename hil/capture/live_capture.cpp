#include "hil/capture/live_capture.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <QtCore/QDeadlineTimer>
#include <QtCore/QFile>
#include <QtCore/QProcess>
#include <QtCore/QTemporaryDir>
#include <algorithm>

#include "harness/base/error.hpp"
#include "hil/capture/text_stream.hpp"
#include "hil/serial/real_target.hpp"

namespace stepbench::hil {
namespace {

constexpr int analyser_patience_ms = 20'000;  // some load their own firmware first
constexpr int analyser_poll_ms = 10;
constexpr int analyser_lag_ms = 200;  // samples reach the host in blocks, after they were taken
constexpr qint64 longest_complaint = 400;

// libsigrok 0.5 writes the n-th channel that is on with the levels of the analyser's n-th, whatever
// its name. So the channels that are on must leave no gap: D0 up to the highest, or else all.
QStringList channel_arguments(const std::vector<std::string>& wanted) {
  unsigned highest = 0;
  for (const std::string& name : wanted) {
    const auto number = whole_text_as<std::uint8_t>(std::string_view(name).substr(1));
    if (!name.starts_with('D') || !number) return {};
    highest = std::max<unsigned>(highest, *number);
  }
  QStringList names;
  for (unsigned number = 0; number <= highest; ++number) names << QString("D%1").arg(number);
  return {"--channels", names.join(',')};
}

}  // namespace

struct LiveCapture::State {
  QTemporaryDir folder;
  QString samples = folder.filePath("capture.vcd");
  QString complaints = folder.filePath("errors.txt");
  QProcess sigrok;

  [[noreturn]] void fail(const std::string& what) const {
    QFile file(complaints);
    const QByteArray text = file.open(QIODevice::ReadOnly) ? file.read(longest_complaint) : "";
    throw harness::RunError("sigrok-cli " + what + (text.isEmpty() ? "" : ": ") +
                            text.simplified().toStdString());
  }
};

LiveCapture::LiveCapture(const std::string& driver, const std::vector<std::string>& channels,
                         double sample_rate_hz) {
  start_qt();
  state_ = std::make_unique<State>();

  QProcess& sigrok = state_->sigrok;
  sigrok.setStandardOutputFile(state_->samples);
  sigrok.setStandardErrorFile(state_->complaints);
  // Out of reach of Ctrl-C, so that the halt is recorded too. It ends when its input closes.
  sigrok.setChildProcessModifier([] { setsid(); });
  // VCD, as sigrok rewrites a whole .sr for each block of samples.
  sigrok.start("sigrok-cli",
               QStringList{"--driver", QString::fromStdString(driver), "--config",
                           QString::fromStdString(fmt::format("samplerate={:.0f}", sample_rate_hz)),
                           "--continuous", "--output-format", "vcd"} +
                   channel_arguments(channels));
  if (!sigrok.waitForStarted()) state_->fail("cannot be started; install the package sigrok-cli");
  const QDeadlineTimer deadline(analyser_patience_ms);
  while (QFile(state_->samples).size() == 0) {
    if (sigrok.waitForFinished(analyser_poll_ms) || deadline.hasExpired()) {
      sigrok.kill();
      sigrok.waitForFinished();
      state_->fail("records nothing with the driver '" + driver + "'");
    }
  }
}

LiveCapture::~LiveCapture() {
  state_->sigrok.kill();
  state_->sigrok.waitForFinished();
}

std::filesystem::path LiveCapture::finish() {
  QProcess& sigrok = state_->sigrok;
  if (sigrok.waitForFinished(analyser_lag_ms)) {
    state_->fail("stopped before the job did; try a lower --samplerate");
  }
  sigrok.write("\n");  // any key ends a continuous capture
  if (!sigrok.waitForFinished(analyser_patience_ms) ||
      sigrok.exitStatus() != QProcess::NormalExit || sigrok.exitCode() != 0) {
    state_->fail("did not end its recording cleanly");
  }
  return state_->samples.toStdString();
}

}  // namespace stepbench::hil
