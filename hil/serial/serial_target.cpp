#include "hil/serial/serial_target.hpp"

#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <QtSerialPort/QSerialPort>
#include <QtSerialPort/QSerialPortInfo>
#include <algorithm>
#include <filesystem>

#include "harness/base/error.hpp"
#include "hil/serial/real_target.hpp"

namespace stepbench::hil {
namespace {

using harness::RunError;

constexpr harness::Cycles bits_per_byte = 10;
constexpr int drain_ms = 500;

// At the wrong baud rate most bytes come out as something that no firmware would print.
class NoiseMeter {
 public:
  void add(std::string_view bytes) {
    for (const char byte : bytes) {
      const bool is_text = (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\r';
      ++bytes_;
      if (!is_text) ++noise_;
    }
  }

  bool silent() const { return bytes_ == 0; }
  bool noisy() const { return noise_ * 4 > bytes_; }
  // A few stray bytes are normal when a port opens or a board starts.
  bool surely_noisy() const { return noisy() && bytes_ > 256; }

 private:
  std::uint64_t bytes_ = 0;
  std::uint64_t noise_ = 0;
};

// Qt has one error for a forbidden and a busy port, so what can be seen beforehand is looked at.
std::string usable_device(const std::string& port) {
  std::error_code error;
  const std::filesystem::path device = std::filesystem::canonical(port, error);
  if (error && error != std::errc::permission_denied) {
    throw RunError(port + ": no such port; 'stepbench ports' lists those that there are");
  }
  if (error || access(device.c_str(), R_OK | W_OK) != 0) {
    throw RunError(port +
                   ": no permission to use this port; add yourself to its group ('sudo adduser "
                   "$USER dialout'), and log in again");
  }
  if (!std::filesystem::is_character_file(device, error)) {
    throw RunError(port + ": this is not a serial port; 'stepbench ports' lists those that are");
  }
  return device;
}

class SerialTarget : public RealTarget {
 public:
  SerialTarget(std::string name, std::uint32_t baud) : name_(std::move(name)), baud_(baud) {
    // By its real name, so that a link to a port shares that port's lock file.
    port_.setPortName(QString::fromStdString(usable_device(name_)));
    port_.setBaudRate(static_cast<qint32>(baud));
    const bool opened = port_.open(QIODevice::ReadWrite);
    // Qt honours lock files; pyserial and picocom use flock().
    if (opened ? flock(port_.handle(), LOCK_EX | LOCK_NB) != 0
               : port_.error() == QSerialPort::PermissionError) {
      throw RunError(name_ + ": the port is busy; close the other program that has it open");
    }
    if (!opened) {
      throw RunError(fmt::format("{}: cannot open this as a serial port at {} baud: {}", name_,
                                 baud, port_.errorString().toStdString()));
    }
    port_.clear(QSerialPort::Input);
  }

  // A halt may be the last thing that was sent, and it must not be lost with the buffer.
  ~SerialTarget() override {
    if (port_.bytesToWrite() > 0) port_.waitForBytesWritten(drain_ms);
  }

  harness::Cycles send(std::string_view bytes) override {
    port_.write(bytes.data(), std::ssize(bytes));
    port_.flush();
    line_free_at_ = std::max(line_free_at_, now()) +
                    bytes.size() * bits_per_byte * harness::cycles_per_second / baud_;
    return line_free_at_;
  }

  std::string whereabouts() const override {
    if (noise_.noisy()) return wrong_baud_message();
    if (!noise_.silent()) return {};
    return fmt::format(
        "not one byte has come from {} at {} baud; check the board's power, that TX "
        "and RX are crossed, and link.baud",
        name_, baud_);
  }

 private:
  int descriptor() const override { return port_.handle(); }

  std::string take_arrived(bool hung_up) override {
    if (port_.bytesToWrite() > 0) port_.flush();
    port_.waitForReadyRead(0);
    std::string bytes = port_.readAll().toStdString();
    if (hung_up && bytes.empty()) {
      throw RunError(name_ +
                     ": the port was lost; the cable was pulled, or the board lost power. No halt "
                     "can reach the board now: check that the machine has stopped");
    }
    noise_.add(bytes);
    if (noise_.surely_noisy()) throw RunError(wrong_baud_message());
    return bytes;
  }

  std::string wrong_baud_message() const {
    return fmt::format(
        "{} answers with bytes that are not text, so the baud rate is probably "
        "wrong; it is {} here, and --set link.baud=RATE changes it",
        name_, baud_);
  }

  std::string name_;
  std::uint32_t baud_;
  QSerialPort port_;
  harness::Cycles line_free_at_ = 0;
  NoiseMeter noise_;
};

}  // namespace

std::unique_ptr<harness::Target> open_serial_target(const std::string& port, std::uint32_t baud) {
  return std::make_unique<SerialTarget>(port, baud);
}

std::vector<PortInfo> list_ports() {
  start_qt();
  std::vector<PortInfo> ports;
  for (const QSerialPortInfo& port : QSerialPortInfo::availablePorts()) {
    ports.push_back(
        {.device = port.systemLocation().toStdString(),
         .description = (port.manufacturer() + " " + port.description()).trimmed().toStdString(),
         .usb_id =
             port.hasVendorIdentifier()
                 ? fmt::format("{:04x}:{:04x}", port.vendorIdentifier(), port.productIdentifier())
                 : "",
         .serial_number = port.serialNumber().toStdString()});
  }
  std::sort(ports.begin(), ports.end(),
            [](const PortInfo& a, const PortInfo& b) { return a.device < b.device; });
  return ports;
}

}  // namespace stepbench::hil
